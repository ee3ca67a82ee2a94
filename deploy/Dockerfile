# Build from the repository's root: docker build -f deploy/Dockerfile -t skein .
FROM golang:1.26-trixie AS build
RUN apt-get update && apt-get install --yes --no-install-recommends python3-pip
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=0.0.0
RUN make install DESTDIR=/out VERSION="$VERSION"

FROM debian:trixie-slim
# HiGHS needs the two libraries, and TLS to a broker with a public certificate needs the authorities.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates libstdc++6 zlib1g \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /state --create-home --skel /dev/null skein
COPY --from=build /out/ /
COPY deploy/skein-supervised /usr/local/bin/
USER 10001:10001
WORKDIR /state
ENTRYPOINT ["skein"]
CMD ["help"]
