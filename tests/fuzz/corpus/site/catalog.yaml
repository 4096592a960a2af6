export: {kit: Own, batch: B1, no_allele: omit, minimum_core_loci: 2}
booking:
  date_order: day-first
catalog:
  loci:
    - {name: F13B, type: str, core: false, aliases: [F XIII B], alleles: [6, 7]}
    - name: TH01
      range: [7, 9]
  categories: [Visitor]
  kits:
    - name: Own
      aliases: [Mine]
      rapid: true
      loci:
        F13B: [6, 7]
        TH01: [6, 9.3]
  controls:
    - {name: K9, loci: {TH01: [7, 9.3]}}
