FROM python:3.12-slim

# Kernels compiled for the build machine's processor are compiled again, once, on another.
ENV PATH=/opt/metaplex/bin:$PATH \
    NUMBA_CACHE_DIR=/home/metaplex/kernels \
    PYTHONUNBUFFERED=1

COPY pyproject.toml constraints.txt README.md LICENSE /src/
COPY app /src/app
COPY cypher /src/cypher
COPY seed /src/seed
RUN python -m venv /opt/metaplex \
 && pip install --no-cache-dir --constraint /src/constraints.txt '/src[dask]' \
 && useradd --create-home --uid 10001 metaplex

USER metaplex
WORKDIR /home/metaplex
RUN metaplex warm

EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=10s --start-period=120s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz')"]
CMD ["metaplex", "serve", "--host", "0.0.0.0", "--seed", "world-borders", "--seed", "world-languages", "--seed", "city-letters"]
