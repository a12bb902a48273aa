# `docker compose up` needs no editing. See docs/deployment.md for what can be set.
services:
  neo4j:
    image: neo4j:5.26-community
    # This image turns nearly every NEO4J_* variable into a setting: never give it an env file.
    # Its own NEO4J_AUTH cannot hold a password with a slash, so the command sets the password.
    command:
      - sh
      - -ec
      - |
        # Transactions get half of the heap, which is a quarter of the memory unless it is set.
        case "$$NEO4J_server_memory_heap_max__size" in
          *[gG]) half=$$(( $${NEO4J_server_memory_heap_max__size%?} * 512 )) ;;
          *[mM]) half=$$(( $${NEO4J_server_memory_heap_max__size%?} / 2 )) ;;
          *) half=$$(( $$(getconf _PHYS_PAGES) * $$(getconf PAGESIZE) / 1048576 / 8 )) ;;
        esac
        sed -i '/^dbms.memory.transaction.total.max=/d' "$$NEO4J_HOME/conf/neo4j.conf"
        echo "dbms.memory.transaction.total.max=$${half}m" >> "$$NEO4J_HOME/conf/neo4j.conf"

        # neo4j-admin reads @name as a file of arguments, and @@name as the text @name.
        case "$$FIRST_PASSWORD" in @*) FIRST_PASSWORD="@$$FIRST_PASSWORD" ;; esac
        neo4j-admin dbms set-initial-password -- "$$FIRST_PASSWORD"
        exec neo4j console
    environment:
      FIRST_PASSWORD: ${NEO4J_PASSWORD:-metaplex-local}
      NEO4J_server_memory_heap_max__size: ${METAPLEX_NEO4J_HEAP:-}
      NEO4J_server_memory_pagecache_size: ${METAPLEX_NEO4J_PAGECACHE:-}
      # The rest are those of the local Neo4j, in app/metaplex/store/local/server.py.
      NEO4J_server_jvm_additional: -XX:+ExitOnOutOfMemoryError
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_db_tx__log_preallocate: "false"
      NEO4J_db_tx__log_rotation_retention__policy: keep_none
      NEO4J_internal_dbms_bolt_netty__server__shutdown__quiet__period: "0"
    ports:
      - 127.0.0.1:${METAPLEX_BROWSER_PORT:-7474}:7474
      - 127.0.0.1:${METAPLEX_BOLT_PORT:-7687}:7687
    volumes:
      - neo4j-data:/data
    healthcheck:
      test: [CMD, wget, --quiet, --output-document=/dev/null, "http://127.0.0.1:7474"]
      interval: 5s
      timeout: 5s
      retries: 40
    stop_grace_period: 60s  # A stop writes a checkpoint first, which is slow after a large build.
    restart: unless-stopped

  api:
    build: .
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:-metaplex-local}
      METAPLEX_API_KEY: ${METAPLEX_API_KEY:-}
      # It listens on every address inside its container, but is published on loopback only.
      METAPLEX_ALLOW_NO_KEY: "true"
      METAPLEX_ALLOWED_HOSTS: api,${METAPLEX_ALLOWED_HOSTS:-}
      METAPLEX_BROWSER_URL: ${METAPLEX_BROWSER_URL:-http://127.0.0.1:${METAPLEX_BROWSER_PORT:-7474}/browser/?dbms=bolt://127.0.0.1:${METAPLEX_BOLT_PORT:-7687}}
      METAPLEX_MAX_SIMPLICES: ${METAPLEX_MAX_SIMPLICES:-}
      METAPLEX_MAX_INPUT_MB: ${METAPLEX_MAX_INPUT_MB:-}
      METAPLEX_MEMO_MB: ${METAPLEX_MEMO_MB:-}
      METAPLEX_WORKERS: ${METAPLEX_WORKERS:-}
      METAPLEX_QUEUE: ${METAPLEX_QUEUE:-}
      METAPLEX_SYNC_SECONDS: ${METAPLEX_SYNC_SECONDS:-}
      METAPLEX_THREADS: ${METAPLEX_THREADS:-}
      METAPLEX_DASK_SCHEDULER: ${METAPLEX_DASK_SCHEDULER:-}
    ports:
      - 127.0.0.1:${METAPLEX_API_PORT:-8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      timeout: 10s
      retries: 20
    depends_on:
      neo4j:
        condition: service_healthy
    stop_grace_period: 20s
    restart: unless-stopped

  # METAPLEX_DASK_SCHEDULER=tcp://scheduler:8786 docker compose --profile dask up --scale worker=4
  scheduler:
    profiles: [dask]
    build: .
    command: [dask, scheduler, --no-dashboard]
    healthcheck:
      disable: true
    restart: unless-stopped

  worker:
    profiles: [dask]
    build: .
    command: [dask, worker, "tcp://scheduler:8786", --no-dashboard]
    healthcheck:
      disable: true
    depends_on: [scheduler]
    restart: unless-stopped

volumes:
  neo4j-data:
