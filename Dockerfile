FROM python:3.11-slim

# Kernels are compiled for a baseline processor, so that the cache holds on any machine that runs the image.
ARG CPU=x86-64-v3
ENV WINSOR_KERNEL_CACHE=/opt/winsor/kernels NUMBA_CPU_NAME=${CPU} NUMBA_CPU_FEATURES="" PYTHONUNBUFFERED=1

COPY . /tmp/source
RUN pip install --no-cache-dir --constraint /tmp/source/constraints.txt /tmp/source \
    && rm -r /tmp/source \
    && useradd --create-home --uid 10001 winsor \
    && install -d -o winsor /opt/winsor/kernels /data

USER winsor
WORKDIR /data
RUN winsor compile

EXPOSE 8000
HEALTHCHECK --interval=10s --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health', timeout=5)"]
CMD ["winsor", "serve", "--host", "0.0.0.0", "--port", "8000"]
