# From the project's root: docker build -f deploy/Dockerfile -t metsgate .
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY Cargo.toml Cargo.lock README.md ./
COPY src src
COPY templates templates
COPY static static
COPY locales locales
COPY config config
RUN cargo install --locked --profile dist --path . --root /out

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 999 metsgate && install -d -o metsgate -m 0700 /state
COPY --from=build /out/bin/metsgate /usr/local/bin/
USER metsgate
ENV METSGATE_SERVER__LISTEN=0.0.0.0:8080 METSGATE_ARCHIVE__SOURCES=/archive METSGATE_STATE__DIR=/state
VOLUME /state
EXPOSE 8080
ENTRYPOINT ["metsgate"]
CMD ["serve"]
