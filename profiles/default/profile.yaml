# Snakemake reads this for every call, and it wins over --profile. So it sets no `cores`.
keep-going: true          # one failing run does not stop the others
rerun-incomplete: true
nolock: true              # the study's own lock ends with its process, so kill -9 needs no --unlock
scheduler: greedy         # the default takes 0.2 s a job when thousands are ready
scheduler-subsample: 100
rerun-triggers: [mtime, params, code]  # not `input`: finished runs leave the list of inputs
max-checksum-file-size: 0  # go by dates: `pmsched status --tables` writes outputs behind Snakemake's back
