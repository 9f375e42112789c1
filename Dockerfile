# Any base with Python 3.11 or later and its venv module will do. `make image` gives a stand-in.
ARG BASE=python:3.11-slim
FROM ${BASE} AS winsor

# Kernels are compiled for a baseline processor, so that the cache holds on any machine that runs the image.
ARG CPU=x86-64-v3
ENV PATH=/opt/winsor/env/bin:${PATH} PYTHONUNBUFFERED=1 \
    WINSOR_KERNEL_CACHE=/opt/winsor/kernels NUMBA_CPU_NAME=${CPU} NUMBA_CPU_FEATURES=""

COPY . /tmp/source
RUN python3 -m venv /opt/winsor/env \
    && pip install --quiet --no-cache-dir --constraint /tmp/source/constraints.txt /tmp/source \
    && rm -r /tmp/source \
    && useradd --create-home --user-group --uid 10001 winsor \
    && install -d -o winsor -g winsor /opt/winsor/kernels /data

# A number, since Kubernetes cannot tell from a name that the user is not root.
USER 10001
WORKDIR /data
RUN winsor compile

# The default store is /data/winsor.db.
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=15s --start-period=60s CMD ["winsor", "health"]
CMD ["winsor", "serve", "--host", "0.0.0.0", "--port", "8000"]

# `--target tested` starts the server as the image's user, flashes and fits. It is no part of the image.
FROM winsor AS tested
COPY tests/image/check.py examples/fits/co2_tension.json /tmp/check/
RUN python /tmp/check/check.py

FROM winsor
