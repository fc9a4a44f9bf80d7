# One image for the coordinator, the Ray head and the workers, whose versions must match.
#   docker build --file deploy/Dockerfile --tag fairline:0.1.0 .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
# KubeRay's probes need ray[default].
RUN python -m venv /opt/fairline \
    && /opt/fairline/bin/pip install --no-cache-dir --constraint constraints.txt . "ray[default]"

FROM python:3.11-slim-bookworm
# They also need bash, which the base has, and wget.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends wget \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --create-home fairline \
    && install -d -o fairline -g fairline /var/lib/fairline /var/cache/fairline
COPY --from=build /opt/fairline /opt/fairline
COPY deploy/ray_bootstrap_config.yaml /home/fairline/ray_bootstrap_config.yaml

ENV PATH=/opt/fairline/bin:$PATH
ENV HOME=/home/fairline
ENV FAIRLINE_CACHE_DIR=/var/cache/fairline
# `fairline` applies its own settings. These are for the `ray` commands that KubeRay runs.
ENV RAY_AUTH_MODE=token
ENV RAY_USAGE_STATS_ENABLED=0
ENV RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9
ENV RAY_ENABLE_UV_RUN_RUNTIME_ENV=0
ENV RAY_max_direct_call_object_size=67108864
ENV RAY_task_rpc_inlined_bytes_limit=134217728
ENV RAY_START_HOOK=fairline_workers.ray_settings.on_ray_start

USER 10001:10001
WORKDIR /home/fairline
# A node with the builder's kind of CPU then starts without compiling.
RUN python -c "from fairline_workers.ray_kernels import load_kernels_in_turn; load_kernels_in_turn()"

EXPOSE 50051 9090
CMD ["fairline", "--help"]
