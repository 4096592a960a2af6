# The FBI's Type-2 fields. This profile takes every transaction that no other recognises.
name: fbi-ebts
title: FBI EBTS
extends: ansi-nist

arrests: [CAR, CNA, CPDR, CPNU]
applicants: [APP, DOCE, EMUF, FANC, FAUF, FNDR, MAP, MAPC, NFAP, NFUE, NFUF, NNDR]

bookings:
  - fields:
      ARRESTINGCUSTOMID: 2.009
      FBI_NUMBER_UCN: 2.014
      SID: 2.015
      FINGERPRINTDATE: 2.038
      ARRESTDATE: 2.045
      ARRESTOFFENSECATEGORY: 2.047.2
      ALTSOURCEORI: 2.073

fields:
  2.047:
    name: arrest segment
    repeats: any
    items:
      - {name: date of offence}
      - {name: offence, required: true}

# A ChargeText outside ArrestOffenseData is a court's, and an identifier outside RecordSubject is
# someone else's.
elements:
  2.009: ebts:DomainDefinedDescriptiveFields/ebts:RecordTransactionActivity/nc:CaseTrackingID
  2.014: ebts:DomainDefinedDescriptiveFields/ebts:RecordSubject/j:PersonFBIIdentification/nc:IdentificationID
  2.015: ebts:DomainDefinedDescriptiveFields/ebts:RecordSubject/nc:PersonStateIdentification/nc:IdentificationID
  2.038: ebts:DomainDefinedDescriptiveFields/ebts:RecordSubject/ebts:PersonFingerprintSet/nc:BiometricCaptureDate/*
  2.045: ebts:DomainDefinedDescriptiveFields/ebts:RecordTransactionActivity/ebts:ArrestDate/nc:Date
  2.047.2: ebts:DomainDefinedDescriptiveFields/ebts:RecordTransactionActivity/ebts:CriminalCycle/ebts:ArrestOffenseData/j:ChargeText
  2.073: ebts:DomainDefinedDescriptiveFields/ebts:RecordTransactionActivity/ebts:RecordControllingAgency/nc:OrganizationIdentification/nc:IdentificationID
