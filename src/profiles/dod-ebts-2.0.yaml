# DoD EBTS 2.0, sections 2.2, 3.2 and 3.3. Each application profile has a domain name of its own.
# There is no 2.038, so the swab list gives the fingerprint date.
name: dod-ebts-2.0
title: DoD EBTS 2.0
extends: fbi-ebts
tolerates: [any-order]

recognise:
  - {1.013.1: DoD_EBTS20*}

fields:
  1.008: {name: originating agency, required: true, length: 9, characters: AN}
  1.009: {name: control number, required: true, form: dod-control-number}
  1.013:
    name: domain
    required: true
    items:
      - {name: domain name, required: true, characters: ANS}
      - {name: domain version, required: true, characters: ANS}
