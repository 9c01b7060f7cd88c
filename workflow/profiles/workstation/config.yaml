# All cores of one machine. `blisk run` uses this unless it is given another profile.
cores: all
scheduler: greedy
quiet: [rules, host]
