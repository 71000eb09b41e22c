constituents: members.csv
dates:
  start: '2022-11-01'
windows:
  length: 30
  step: 10
yahoo:
  attempts: 2
  backoff: 0
  pause: 0
