# A broker and workers, for a coordinator on an example or for the HTTP service. See docs/operations.md.
x-skein: &skein
  build:
    context: .
    dockerfile: deploy/Dockerfile
  environment:
    SKEIN_TOKEN: ${SKEIN_TOKEN:?set SKEIN_TOKEN to a secret of your own}
  depends_on: [nats]
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  nats:
    image: nats:2-alpine
    command: [--config, /etc/nats/skein.conf]
    environment:
      QUOTED_TOKEN: '"${SKEIN_TOKEN:?set SKEIN_TOKEN to a secret of your own}"'
    volumes: ["./deploy/nats.conf:/etc/nats/skein.conf:ro"]
    restart: unless-stopped

  coordinator:
    <<: *skein
    entrypoint: [skein-supervised]
    # Started again, the same command goes on from its checkpoint.
    command:
      - solve
      - /usr/local/share/doc/skein/examples/board/problem.yaml
      - --regions=4
      - --gap=1%
      - --nats=nats://nats:4222
      - --workers=0
      - --state=/state/run
      - --output=/state/result.json
    volumes: ["state:/state"]
    restart: on-failure

  service:
    <<: *skein
    profiles: [service]
    command:
      - serve
      - --listen=0.0.0.0:8480
      - --nats=nats://nats:4222
      - --workers=1 # so that small problems are answered here, without sending their network
      - --state=/state/service
    ports: ["127.0.0.1:8480:8480"]
    volumes: ["state:/state"]
    tmpfs: [/tmp]
    restart: unless-stopped

  worker:
    <<: *skein
    command: [worker, "--nats=nats://nats:4222", --workers=1]
    deploy:
      replicas: 2
    restart: unless-stopped

volumes:
  state:
