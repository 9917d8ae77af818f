"""The yardstick: a FastAPI route that makes one Redis INCR, served with the service's own options."""

import os

import uvicorn
from fastapi import FastAPI
from redis.asyncio import Redis

app = FastAPI(telemetry={"tracing": False, "metrics": False, "logs": False})
redis = Redis.from_url(os.environ["RFIFO_REDIS_URL"])


@app.post("/count/{name}")
async def count(name: str) -> dict[str, int]:
    return {"count": await redis.incr(name)}


@app.get("/readyz")
async def readiness() -> None:
    await redis.ping()


if __name__ == "__main__":
    port = int(os.environ["RFIFO_PORT"])
    uvicorn.run(app, port=port, access_log=False, proxy_headers=False, server_header=False)
