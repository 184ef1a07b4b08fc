from buses import NEXT
from weather import TEMP


async def main(app):
    app.values["bus"] = NEXT
    app.values.set("temp", TEMP, 60)
