# Link L14, from Farlow to Ickham, has failed. Restore the protection of every service of problem.yaml,
# and move as few live paths as possible. Five must move, and the best such plan takes 324170 Gbit/s × km.
network:
  arcs: links.csv
  nodes: sites.csv
  directed: false
minimize: km
paths: services.csv
apart:
  - {by: [node, duct], per_request: true}
avoid: {ids: [L14]}
previous: {file: plan.json}
