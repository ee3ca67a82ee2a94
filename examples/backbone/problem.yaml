# Six services each need a working path and a spare one, which share no site and no duct.
# Different services share links, up to their capacity in Gbit/s. The best plan takes 296100 Gbit/s × km.
#
# The sites, the links and the services are made up. plan.json holds the answer.
network:
  arcs: links.csv
  nodes: sites.csv
  directed: false
minimize: km
paths: services.csv
apart:
  - {by: [node, duct], per_request: true}
