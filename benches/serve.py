"""The server beside the command line, and under overload. It needs an idle machine.

throughput  32 clients send the dev set, one segment in each request.
overload    More clients than the queue and the connections allow, among them some that send
            broken JSON, too large a body or a wrong token, that dawdle, or that leave.
"""

import asyncio
import json
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path
from statistics import median, quantiles

from measuring import Bench, Row, arguments, print_table

TOKEN = "a-token-for-this-benchmark-alone"
CLIENTS, CROWD = 32, 300
# In seconds, after which a request counts as never answered.
PATIENCE = 60
# What each kind of client may get. 0 is no answer.
CLEAN = {
    "good": {200, 503},
    "broken": {400, 503},
    "oversized": {413, 503},
    "wrong token": {401, 503},
    "slow": {408, 503},
    "leaving": {0},
}

Connection = tuple[asyncio.StreamReader, asyncio.StreamWriter]


def request(body: bytes, token: str = TOKEN, length: int | None = None) -> bytes:
    head = [
        "POST /v1/correct HTTP/1.1",
        "Host: localhost",
        f"Authorization: Bearer {token}",
        "Content-Type: application/json",
        f"Content-Length: {length or len(body)}",
    ]
    return "\r\n".join([*head, "", ""]).encode() + body


async def exchange(connection: Connection, message: bytes) -> tuple[int, bytes]:
    """The status and the body of the answer. A 503 must say when to come back."""
    reader, writer = connection
    writer.write(message)
    try:
        raw = await asyncio.wait_for(reader.readuntil(b"\r\n\r\n"), PATIENCE)
    except (asyncio.IncompleteReadError, ConnectionError, TimeoutError):
        return 0, b""
    head = raw.decode().lower().split("\r\n")
    status, fields = int(head[0].split()[1]), dict(it.split(": ") for it in head[1:-2])
    if status == 503 and "retry-after" not in fields:
        sys.exit("a 503 came without Retry-After")
    return status, await reader.readexactly(int(fields["content-length"]))


def bodies(dev: Path, size: int) -> list[bytes]:
    sides = (Path(f"{dev}.{side}").read_text("utf-8") for side in ("src", "mt"))
    lines = zip(*(side.split("\n")[:-1] for side in sides), strict=True)
    segments = [{"src": src, "mt": mt} for src, mt in lines]
    parts = (segments[at : at + size] for at in range(0, len(segments), size))
    return [json.dumps({"segments": part}).encode() for part in parts]


async def send_all(port: int, all_: list[bytes]) -> list[tuple[float, bytes]]:
    """The milliseconds and the answer of each request."""
    answers, waiting = {}, iter(enumerate(all_))

    async def client() -> None:
        connection = await asyncio.open_connection("127.0.0.1", port)
        for index, body in waiting:
            start = time.perf_counter()
            _, answer = await exchange(connection, request(body))
            answers[index] = 1000 * (time.perf_counter() - start), answer
        connection[1].close()

    await asyncio.gather(*(client() for _ in range(CLIENTS)))
    return [answers[index] for index in range(len(all_))]


def flags(bench: Bench) -> list[object]:
    (bench.work / "token").write_text(TOKEN)
    return ["--token-file", bench.work / "token", *bench.search]


def throughput(bench: Bench) -> Iterator[Row]:
    dev = bench.subset("dev", 1000)
    singles = bodies(dev, 1)
    words = ["correct", *bench.files(dev), *bench.search, "--format", "jsonl"]
    alone = bench.measure(bench.postedit(*words), len(singles)).seconds
    expected = [json.loads(line) for line in bench.output.read_bytes().splitlines()]
    with bench.served(bench.options.model, *flags(bench)) as (port, _):
        start = time.perf_counter()
        times, answers = zip(*asyncio.run(send_all(port, singles)), strict=True)
        served = time.perf_counter() - start
    if [json.loads(answer)["segments"][0] for answer in answers] != expected:
        sys.exit("the server's answers are not the command line's")
    speeds = len(singles) / served, len(singles) / alone
    yield Row("Segments/s, served and by the command line", *speeds, 0.7)
    slowest = quantiles(times, n=100)[-1]
    yield Row("Latency in ms: 99th percentile and median", slowest, median(times))


async def crowd(
    port: int, pid: int, all_: list[bytes], seconds: float
) -> tuple[Counter[tuple[str, int]], list[float]]:
    """How often each kind of client got each status, and the server's MiB at every second."""
    outcomes: Counter[tuple[str, int]] = Counter()
    memory: list[float] = []
    end, turns = time.monotonic() + seconds, cycle(all_)

    async def client(kind: str) -> None:
        while time.monotonic() < end:
            body = next(turns)
            message = {
                "broken": request(body[:-9]),
                "oversized": request(body, length=2**30),
                "wrong token": request(body, token=TOKEN[::-1]),
                "slow": request(body)[:-9],
            }.get(kind, request(body))
            connection = await asyncio.open_connection("127.0.0.1", port)
            if kind == "leaving":
                connection[1].write(message)
                await asyncio.sleep(0.05)
                status = 0
            else:
                status, _ = await exchange(connection, message)
            connection[1].close()
            outcomes[kind, status] += 1
            await asyncio.sleep(0 if status == 200 else 1)

    async def watch() -> None:
        while time.monotonic() < end:
            status = Path(f"/proc/{pid}/status").read_text()
            memory.append(int(status.split("VmRSS:")[1].split()[0]) / 1024)
            await asyncio.sleep(1)

    kinds = ["good"] * CROWD + [*CLEAN][1:] * 8
    await asyncio.gather(watch(), *map(client, kinds))
    return outcomes, memory


def overload(bench: Bench) -> Iterator[Row]:
    dev, seconds = bench.subset("dev", 1000), bench.options.seconds
    limits = ["--queue", 64, "--batch", 16, "--max-connections", 128, "--timeout", 5]
    with bench.served(bench.options.model, *flags(bench), *limits) as (port, pid):
        outcomes, memory = asyncio.run(crowd(port, pid, bodies(dev, 4), seconds))
        afterwards = asyncio.run(send_all(port, bodies(dev, 1)[:CLIENTS]))
    if not all(b'"text"' in answer for _, answer in afterwards):
        sys.exit("the server does not work after the overload")
    print(sorted(outcomes.items()), file=sys.stderr)
    halves = range(0, len(memory), 30)
    course = [round(max(memory[at : at + 30])) for at in halves]
    print(f"Peak MiB in each half minute: {course}", file=sys.stderr)
    clean = sum(n for (kind, status), n in outcomes.items() if status in CLEAN[kind])
    yield Row("Requests that ended cleanly, and all", clean, outcomes.total(), 1)
    refused, answered = outcomes["good", 503], outcomes["good", 200]
    yield Row("Good requests refused, and answered", refused, answered, 0.1)
    fifth = len(memory) // 5
    peaks = max(memory[-fifth:]), max(memory[fifth : 2 * fifth])
    yield Row("Peak MiB in the last fifth, and in the second", *peaks, most=1.1)


def main() -> int:
    parts = {"throughput": throughput, "overload": overload}
    parser = arguments(__doc__, parts)
    parser.add_argument("--seconds", type=int, default=300, help="of overload")
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(parser.parse_args(), Path(work))
        rows = (row for name in bench.options.only for row in parts[name](bench))
        return print_table("First", "Second", rows)


if __name__ == "__main__":
    sys.exit(main())
