# Slurm, through snakemake-executor-plugin-slurm. Each rule asks for its own memory and time.
executor: slurm
jobs: 50
local-cores: 2
scheduler: greedy
latency-wait: 60
keep-going: true
quiet: [rules, host]
