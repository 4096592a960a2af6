version: 1
agency:
  ori: "ZZ0010000"
  destination_ori: "ZZ0010000"
  level: state
instrument:
  id: "FUZZ"
export:
  minimum_core_loci: 13
booking:
folders:
  state: state
  drop: drop
  staging: staging
keys:
  signing:
    key: keys/signing.key
    certificate: keys/signing.crt
  storage:
    key: keys/storage.key
    certificate: keys/storage.crt
