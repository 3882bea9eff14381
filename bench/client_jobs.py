"""Varied receipts, as real client libraries encode them. `make test-clients` installs the libraries."""
import json
import math
import subprocess
from dataclasses import dataclass
from pathlib import Path
from random import Random

DRIVER = Path(__file__).parent.parent / "tests/clients/print-receipts.js"
LIBRARIES = "receipt-printer-encoder", "node-thermal-printer"
# Each profile's columns, and its name in ReceiptPrinterEncoder.
PRINTERS = {"generic-58": (32, None), "generic-80": (48, None), "tm-t88v": (42, "epson-tm-t88v"), "tm-t20iii": (48, "epson-tm-t20iii"),
            "tm-m30ii": (48, "epson-tm-m30ii")}
# A shop, its goods and its farewell.
SHOPS = [
    ("Corner Store", ["Oat milk", "AA batteries", "Eggs (12)", "Tea, Earl Grey", "7UP 330ml", "apples 1kg"], "Thank you, come again!"),
    ("Chez Hélène", ["Crème brûlée", "Café allongé", "Pâté en croûte", "Thé à la menthe", "Baguette"], "Merci et à bientôt"),
    ("Bäckerei Groß", ["Brötchen", "Käsekuchen", "Müsli 500g", "Weißbrot", "Espresso"], "Vielen Dank für Ihren Einkauf"),
    ("El Rincón", ["Jamón ibérico", "Piña colada", "Champiñones", "Menú del día", "Agua 1,5 l"], "¡Gracias por su visita!"),
    ("Sklep Żabka", ["Żurek", "Gołąbki", "Pierogi z mięsem", "Chleb żytni", "Woda"], "Dziękujemy za zakupy"),
    ("Продукты", ["Хлеб ржаной", "Молоко 3,2%", "Сыр", "Чай чёрный", "Пельмени"], "Спасибо за покупку"),
    ("GRILL 66", ["BURGER XL", "FRIES", "COLA 0.5", "2 EXTRA CHEESE", "Dip @ 0.50"], "** CUSTOMER COPY **"),
]

Step = tuple[object, ...]


@dataclass(frozen=True)
class Job:
    name: str
    profile: str
    data: bytes


def digits(pick: Random, count: int) -> str:
    return "".join(pick.choices("0123456789", k=count))


def logo(pick: Random) -> list[str]:
    """A ring, a chequered frame or a dithered blob."""
    width, height, shape = 8 * pick.randint(6, 40), 8 * pick.randint(3, 12), pick.randrange(3)

    def is_black(x: int, y: int) -> bool:
        radius = math.hypot(2 * x / width - 1, 2 * y / height - 1)
        if shape == 0:
            return 0.6 < radius < 0.9 or (radius < 0.4 and (x + y) % 11 < 6)
        if shape == 1:
            return min(x, y, width - 1 - x, height - 1 - y) < 3 or (radius < 0.7 and (x // 7 + y // 9) % 2 == 0)
        return pick.random() > radius
    return ["".join("#" if is_black(x, y) else " " for x in range(width)) for y in range(height)]


def styled(style: str, step: Step) -> list[Step]:
    return [(style, True), step, (style, False)]


def steps(pick: Random) -> list[Step]:
    def sometimes(share: float, *some: Step) -> list[Step]:
        return list(some) if pick.random() < share else []

    shop, goods, farewell = pick.choice(SHOPS)
    cents = [pick.randint(50, 2999) for _ in range(pick.randint(2, 5))]
    barcode = pick.choice([("ean13", "40" + digits(pick, 10)), ("code39", "A" + digits(pick, 5)), ("code128", "No" + digits(pick, 6)),
                           ("code128", digits(pick, pick.choice([8, 10])))])
    link = "https://example.com/r/" + digits(pick, pick.choice([4, 12, 40, 110, 260]))
    ending = [*sometimes(0.6, ("drawer",)), ("cut", pick.random() < 0.5)]
    return [
        ("align", "center"), *sometimes(0.6, ("logo", logo(pick))),
        ("size", *pick.choice([(2, 2), (1, 2), (2, 1)])), ("line", shop), ("size", 1, 1),
        *sometimes(0.4, *styled("small", ("line", f"Tel. {digits(pick, 4)} {digits(pick, 6)}"))),
        ("align", "left"), *sometimes(0.5, *styled(pick.choice(["underline", "invert"]), ("line", f"Order {digits(pick, 3)}"))),
        *sometimes(0.6, ("rule",)),
        *(("row", f"{pick.randint(1, 4)} x {name}", f"{price / 100:.2f}") for name, price in zip(pick.sample(goods, len(cents)), cents)),
        *sometimes(0.5, ("align", "right")), *styled("bold", ("line", f"TOTAL {sum(cents) / 100:.2f}")), ("align", "center"),
        *sometimes(0.7, ("barcode", *barcode, pick.choice([40, 50, 64, 80, 100, 162]), pick.random() < 0.6)),
        *sometimes(0.6, ("qr", link, pick.randint(3, 4 if len(link) > 100 else 7), pick.choice("lmq"))),
        ("line", farewell), *pick.sample(ending, len(ending)),
    ]


def client_jobs(seed: int, count: int) -> list[Job]:
    """A greater count gives the same jobs, and more."""
    receipts, labels = [], []
    for number in range(count):
        pick = Random(f"{seed} {number}")
        library, profile = LIBRARIES[number % len(LIBRARIES)], pick.choice(list(PRINTERS))
        columns, model = PRINTERS[profile]
        receipts.append({"library": library, "model": model, "columns": columns, "habit": pick.random() < 0.6, "steps": steps(pick)})
        labels.append((f"{library}-{number}", profile))
    written = subprocess.run(["node", DRIVER], input=json.dumps(receipts).encode(), stdout=subprocess.PIPE, check=True).stdout
    return [Job(name, profile, bytes.fromhex(job)) for (name, profile), job in zip(labels, json.loads(written))]
