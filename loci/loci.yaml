# The loci of Rapid Import CMF Appendix C, under their CODIS names, and the 20 CODIS core loci.
# Names match in any case, spacing and punctuation, so those forms need no alias.
loci:
  - {name: Amelogenin, type: amelogenin, aliases: [AMEL, AM, AMELO]}
  - {name: CSF1PO, type: str, core: true, aliases: [CSF1P0, CSF]}
  - {name: D10S1248, type: str, core: true}
  - {name: D12S391, type: str, core: true}
  - {name: D13S317, type: str, core: true}
  - {name: D16S539, type: str, core: true}
  - {name: D18S51, type: str, core: true}
  - {name: D19S433, type: str, core: true}
  - {name: D1S1656, type: str, core: true}
  - {name: D21S11, type: str, core: true}
  - {name: D22S1045, type: str, core: true}
  - {name: D2S1338, type: str, core: true}
  - {name: D2S441, type: str, core: true}
  - {name: D3S1358, type: str, core: true}
  - {name: D5S818, type: str, core: true}
  - {name: D6S1043, type: str}
  - {name: D7S820, type: str, core: true}
  - {name: D8S1179, type: str, core: true}
  - {name: FGA, type: str, core: true}
  - {name: Penta D, type: str}
  - {name: Penta E, type: str}
  - {name: SE33, type: str, aliases: [ACTBP2]}
  - {name: TH01, type: str, core: true, aliases: [THO1, THO01]}
  - {name: TPOX, type: str, core: true, aliases: [TP0X]}
  - {name: vWA, type: str, core: true}
  - {name: DYF387S1, type: y, two_copies: true, aliases: [DYF387S1 a/b]}
  - {name: DYS19, type: y, aliases: [DYS394]}
  - {name: DYS385, type: y, two_copies: true, aliases: [DYS385 a/b]}
  - {name: DYS389 I, type: y}
  - {name: DYS389 II, type: y}
  - {name: DYS390, type: y}
  - {name: DYS391, type: y}
  - {name: DYS392, type: y}
  - {name: DYS393, type: y}
  - {name: DYS437, type: y}
  - {name: DYS438, type: y}
  - {name: DYS439, type: y}
  - {name: DYS448, type: y}
  - {name: DYS449, type: y}
  - {name: DYS456, type: y}
  - {name: DYS458, type: y}
  - {name: DYS460, type: y}
  - {name: DYS481, type: y}
  - {name: DYS518, type: y}
  - {name: DYS533, type: y}
  - {name: DYS549, type: y}
  - {name: DYS570, type: y}
  - {name: DYS576, type: y}
  - {name: DYS627, type: y}
  - {name: DYS635, type: y}
  - {name: DYS643, type: y}
  - {name: YGATAH4, type: y, aliases: [GATA H4]}
  - {name: Yindel, type: y}

# Each could mean two loci. A sample with a call under such a name is held.
ambiguous: [DYS389, DYS389.1, DYS389.2, D2]

# Quality sensors and derived columns, which are passed over without a warning.
not_loci: [QS1, QS2, DYS385sum]
