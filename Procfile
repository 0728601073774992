web: gunicorn "dashboard.app:create_server()" --bind "${NORDFLOW_HOST:-127.0.0.1}:${PORT:-${NORDFLOW_PORT:-8050}}" --workers "${WEB_CONCURRENCY:-2}" --threads 32 --no-control-socket
