agency:
  level: local
instrument:
  id: UNIT 1
  model: Model 1
booking:
  date_order: month-first
  record: bookings
  defaults:
    Category: Arrestee
    Arresting Agency: ZZ0030000
  fields:
    SID: [subject.sid, /a/@b]
calls:
  sample_column: 1
rules:
  core-loci-missing: off
  three-alleles: error
convert:
  omit_unmapped: true
  set:
    SOURCELAB: ZZ0040000
livescan:
  event_field: 2.701
  fields:
    SID: 2.015
type18:
  loci:
    SE33: 70
  kits:
    GlobalFiler: 20
ebts:
  ori: ZZ0010000
  destination: ZZ0020000
