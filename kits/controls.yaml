# Genotypes of the common positive controls, from NCBI OSIRIS (public domain).
controls:
  - name: "007"
    aliases: [DNA007]
    loci:
      D3S1358: 15 16
      D16S539: 9 10
      Amelogenin: X Y
      TH01: 7 9.3
      TPOX: 8
      CSF1PO: 11 12
      D7S820: 7 12
      vWA: 14 16
      FGA: 24 26
      D8S1179: 12 13
      D21S11: 28 31
      D18S51: 12 15
      D5S818: 11
      D13S317: 11
      D2S1338: 20 23
      D19S433: 14 15
      D10S1248: 12 15
      D22S1045: 11 16
      D2S441: 14 15
      D1S1656: 13 16
      D12S391: 18 19
      SE33: 17 25.2
      Penta D: 11 12
      DYS391: 11
      DYS576: 19
      DYS570: 17
      DYS389 I: 13
      DYS439: 12
      DYS389 II: 29
      DYS438: 12
      DYS437: 15
      DYS19: 15
      DYS392: 13
      DYS393: 13
      DYS390: 24
      DYS385: 11 14
      DYS448: 19
      DYS481: 22
      DYS533: 13
      DYS635: 24
      DYS458: 17
      DYS456: 15
      YGATAH4: 13
      Yindel: 2
      DYS627: 21
      DYS460: 11
      DYS518: 37
      DYS449: 30
      DYF387S1: 35 37
  - name: "9947A"
    aliases: ["9947"]
    loci:
      D3S1358: 14 15
      D16S539: 11 12
      Amelogenin: X
      TH01: 8 9.3
      TPOX: 8
      CSF1PO: 10 12
      D7S820: 10 11
      vWA: 17 18
      FGA: 23 24
      D8S1179: 13
      D21S11: 30
      D18S51: 15 19
      D5S818: 11
      D13S317: 11
      D2S1338: 19 23
      D19S433: 14 15
      D10S1248: 13 15
      D22S1045: 11 14
      D2S441: 10 14
      D1S1656: 18.3
      D12S391: 18 20
      SE33: 19 29.2
      Penta E: 12 13
      Penta D: 12
      D6S1043: 12 18
  - name: "9948"
    loci:
      D3S1358: 15 17
      D16S539: 11
      Amelogenin: X Y
      TH01: 6 9.3
      TPOX: 8 9
      CSF1PO: 10 11 12
      D7S820: 11
      vWA: 17
      FGA: 24 26
      D8S1179: 12 13
      D21S11: 29 30
      D18S51: 15 18
      D5S818: 11 13
      D13S317: 11
      D2S1338: 23
      D19S433: 13 14
      D10S1248: 12 15
      D22S1045: 16 18
      D2S441: 11 12
      D1S1656: 14 17
      D12S391: 18 24
      SE33: 23.2 26.2
      Penta E: 11
      Penta D: 8 12
      D6S1043: 12
      DYS391: 10
      DYS576: 16
      DYS570: 18
      DYS389 I: 13
      DYS439: 12
      DYS389 II: 31
      DYS438: 11
      DYS437: 15
      DYS19: 14
      DYS392: 13
      DYS393: 13
      DYS390: 24
      DYS385: 11 14
      DYS448: 19
      DYS481: 24
      DYS549: 13
      DYS533: 12
      DYS635: 23
      DYS643: 11
      DYS458: 18
      DYS456: 17
      YGATAH4: 12
  - name: "2800M"
    loci:
      D3S1358: 17 18
      D16S539: 9 13
      Amelogenin: X Y
      TH01: 6 9.3
      TPOX: 11
      CSF1PO: 12
      D7S820: 8 11
      vWA: 16 19
      FGA: 20 23
      D8S1179: 14 15
      D21S11: 29 31.2
      D18S51: 16 18
      D5S818: 12
      D13S317: 9 11
      D2S1338: 22 25
      D19S433: 13 14
      D10S1248: 13 15
      D22S1045: 16
      D2S441: 10 14
      D1S1656: 12 13
      D12S391: 18 23
      SE33: 15 16
      Penta E: 7 14
      Penta D: 12 13
      D6S1043: 12 20
      DYS391: 10
      DYS576: 18
      DYS570: 17
      DYS389 I: 14
      DYS439: 12
      DYS389 II: 31
      DYS438: 9
      DYS437: 14
      DYS19: 14
      DYS392: 13
      DYS393: 13
      DYS390: 24
      DYS385: 13 16
      DYS448: 19
      DYS481: 22
      DYS549: 13
      DYS533: 12
      DYS635: 21
      DYS643: 10
      DYS458: 17
      DYS456: 17
      YGATAH4: 11
  - name: "K562"
    loci:
      D3S1358: 16
      D16S539: 11 12
      Amelogenin: X
      TH01: 9.3
      TPOX: 8 9
      CSF1PO: 9 10
      D7S820: 9 11
      vWA: 16
      FGA: 21 24
      D8S1179: 12
      D21S11: 29 30 31
      D18S51: 15 16
      D5S818: 11 12
      D13S317: 8
      D2S1338: 17
      D19S433: 14 14.2
      D12S391: 23
      Penta E: 5 14
      Penta D: 9 13
