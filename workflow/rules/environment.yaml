# Every job calls the Python that runs Snakemake, which has blisk installed. It needs nothing else but a shell.
channels: [conda-forge]
dependencies: [bash]
