# The committed reference run. Every file that it reads is public, and pinned by its hash.
format_version: 1
prices: snapshot
second_market: snapshot
markets:
  - {path: regions, name: Regional portfolios, studies: [forecast, stability]}
