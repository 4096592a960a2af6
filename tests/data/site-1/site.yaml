version: 1
agency: {ori: ZZ0010000}
instrument: {id: UNIT-7}
folders: {state: state, drop: drop, staging: staging}
keys:
  signing: {key: keys/trial.pem, certificate: keys/trial.pem}
  storage: {key: keys/trial.pem, certificate: keys/trial.pem}
watch: {calls: calls, booking: booking, operator: st1, complete: rename}
