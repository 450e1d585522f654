# wallflux for macOS and Windows. See docs/install.md.
FROM debian:12-slim
COPY . /src
RUN /src/scripts/setup build \
    && /src/scripts/build -DWALLFLUX_TESTS=OFF \
    && cmake --install /src/build --prefix /usr \
    && rm -rf /src /root/.cache /var/lib/apt/lists/*
WORKDIR /data
ENTRYPOINT ["wallflux"]
