# The server. These images have never been built: see docs/deployment.md.
#
#   docker build --tag postedit .                    # for the CPU, without the trainer
#   docker build --tag postedit:gpu --target gpu .   # also for GPUs, through Vulkan

FROM rust:1.95-bookworm AS source
RUN apt-get update && apt-get install --yes --no-install-recommends python3
WORKDIR /source
COPY . .
RUN python3 .ci/licenses.py

FROM source AS build-gpu
RUN cargo build --release --locked

FROM source AS build-cpu
RUN cargo build --release --locked --no-default-features

FROM debian:bookworm-slim AS base
COPY --from=source /source/*LICENSE* /usr/share/doc/postedit/
COPY docker-entrypoint.sh /usr/local/bin/
EXPOSE 8080
# It refuses to start without POSTEDIT_TOKEN, or the flag --no-token.
ENTRYPOINT ["docker-entrypoint.sh"]

FROM base AS gpu
# Mesa drives AMD and Intel. NVIDIA's container toolkit brings its own driver, which needs the last two.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libvulkan1 mesa-vulkan-drivers libegl1 libxext6 \
    && rm -rf /var/lib/apt/lists/*
# Vulkan counts as graphics. Tuned kernels are cached in the home folder.
ENV NVIDIA_DRIVER_CAPABILITIES=compute,graphics,utility HOME=/tmp
COPY --from=build-gpu /source/target/release/postedit /usr/local/bin/
USER 65534:65534

FROM base AS cpu
COPY --from=build-cpu /source/target/release/postedit /usr/local/bin/
USER 65534:65534
