"""APScheduler as a sender: one dated job a charge, in its SQLite job store.

usage: scheduler.py load FOLDER CHARGES
       scheduler.py run FOLDER URL IN_FLIGHT
"""

import json
import sqlite3
import sys
import threading
import time
from datetime import datetime, timezone
from http.client import HTTPConnection
from urllib.parse import urlsplit

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.jobstores.sqlalchemy import SQLAlchemyJobStore
from apscheduler.schedulers.background import BackgroundScheduler
from sqlalchemy import create_engine

local = threading.local()


def charge(number: int) -> None:
    url = urlsplit(sys.argv[3])
    if not hasattr(local, "connection"):
        local.connection = HTTPConnection(url.netloc)
    body = {
        "recId": f"card-{number:07}",
        "money": {"amount": 49.0, "currency": "GEL"},
        "initiator": "merchant",
        "merchantPaymentId": str(number),
    }
    headers = {"Authorization": "Bearer bench", "Content-Type": "application/json"}
    path = f"{url.path}/payments/execution"
    local.connection.request("POST", path, json.dumps(body).encode(), headers)
    status = json.load(local.connection.getresponse())["status"]
    if status != "Succeeded":
        raise RuntimeError(f"the provider answered {status}")


def job_store(folder: str, synchronous: str) -> SQLAlchemyJobStore:
    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(f"{folder}/jobs.db", check_same_thread=False)
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute(f"PRAGMA synchronous = {synchronous}")
        return connection

    return SQLAlchemyJobStore(engine=create_engine(f"sqlite:///{folder}/jobs.db", creator=connect))


def load(folder: str, charges: int) -> None:
    scheduler = BackgroundScheduler(jobstores={"default": job_store(folder, "OFF")}, timezone="UTC")
    scheduler.start(paused=True)
    due = datetime.now(timezone.utc)
    for number in range(charges):
        # With a grace time, a job that waits for a thread is dropped.
        scheduler.add_job(charge, "date", [number], run_date=due, misfire_grace_time=None)
    # Shutting down the scheduler would wake it once more, and run the jobs.
    scheduler.remove_jobstore("default")


def run(folder: str, in_flight: int) -> None:
    store = job_store(folder, "FULL")
    scheduler = BackgroundScheduler(
        jobstores={"default": store},
        executors={"default": ThreadPoolExecutor(in_flight)},
        timezone="UTC",
    )
    scheduler.start()
    while store.get_next_run_time() is not None:
        time.sleep(0.1)
    scheduler.shutdown(wait=True)


if __name__ == "__main__":
    if sys.argv[1] == "load":
        load(sys.argv[2], int(sys.argv[3]))
    else:
        run(sys.argv[2], int(sys.argv[4]))
