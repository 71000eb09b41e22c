# snakemake --profile workflow/profiles/slurm; needs the slurm extra. The rules and ../default give memory and time.
executor: slurm
jobs: 200
latency-wait: 60
rerun-incomplete: true
# sacct needs an accounting database, which not every cluster has. Ask for it with --slurm-status-command sacct.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
