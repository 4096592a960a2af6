# NIST publishes the lists of Type-18 locus and kit numbers apart from the standard, and they were
# not available. These were derived by matching NIST's sample record to the electropherogram inside
# it. A site gives the rest under type18.loci and type18.kits.
loci:
  Amelogenin: 1
  CSF1PO: 3
  D13S317: 10
  D16S539: 12
  D18S51: 15
  D19S433: 17
  D21S11: 24
  D2S1338: 27
  D3S1358: 31
  D5S818: 40
  D7S820: 45
  D8S1179: 48
  FGA: 54
  TH01: 62
  TPOX: 63
  vWA: 64
kits:
  Identifiler: 8
