# What a job asks of a cluster, unless its rule, the command line or another profile says otherwise.
default-resources:
  mem_mb: 600
  runtime: 5 # minutes
