# SPDX-License-Identifier: GPL-2.0-only
"""Make an SQLite database of accounts, or time transactions on it."""

import random
import sqlite3
import sys
import time

ACCOUNTS = 400_000


def create(path: str) -> None:
    database = sqlite3.connect(path)
    database.executescript(f"""
        CREATE TABLE accounts (id INTEGER PRIMARY KEY, balance INTEGER, note BLOB);
        CREATE TABLE history (payer INTEGER, payee INTEGER);
        WITH RECURSIVE ids(id) AS (SELECT 0 UNION ALL SELECT id + 1 FROM ids LIMIT {ACCOUNTS})
        INSERT INTO accounts SELECT id, 1000000, randomblob(100) FROM ids;
        PRAGMA journal_mode = WAL;""")
    database.close()


def run(path: str, transactions: int, seed: int, result: str) -> None:
    """Each moves money between two accounts, and is durable before the next begins."""
    database = sqlite3.connect(path)
    database.execute("PRAGMA synchronous = FULL")
    draw = random.Random(seed)
    times = [time.monotonic()]
    for _ in range(transactions):
        payer, payee = draw.randrange(ACCOUNTS), draw.randrange(ACCOUNTS)
        with database:
            database.executemany("UPDATE accounts SET balance = balance + ? WHERE id = ?",
                                 [(-1, payer), (1, payee)])
            database.execute("INSERT INTO history VALUES (?, ?)", (payer, payee))
        times.append(time.monotonic())
    database.close()

    with open(f"{result}/value", "w") as file:
        print(transactions / (times[-1] - times[0]), file=file)
    with open(f"{result}/latencies", "w") as file:
        file.writelines(f"{(end - start) * 1e6:.0f}\n" for start, end in zip(times, times[1:]))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["create", path]:
            create(path)
        case ["run", path, transactions, seed, result]:
            run(path, int(transactions), int(seed), result)
        case _:
            sys.exit("usage: sqlite_load.py create FILE | run FILE TRANSACTIONS SEED FOLDER")
