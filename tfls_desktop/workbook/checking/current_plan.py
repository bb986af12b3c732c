"""The Current plan table. A train may break any rule here; only its names must be known."""

from tfls_desktop.domain.problems import Severity
from tfls_desktop.domain.train import CurrentTrain, Pattern, Train
from tfls_desktop.i18n import Text
from tfls_desktop.workbook import schema
from tfls_desktop.workbook.checking.records import Checker


def read_current_plan(checker: Checker, skipped: set[str]) -> tuple[CurrentTrain, ...]:
    trains = []
    for record in checker.records(schema.CURRENT_PLAN):
        values = record.values
        for key, stations in (
            ("origin", schema.LOADING_STATIONS),
            ("destination", schema.UNLOADING_STATIONS),
        ):
            likeliest = schema.YARDS if values.get("pattern") is Pattern.DIRECT else stations
            checker.resolve(record, key, likeliest, stations, schema.YARDS)
        checker.resolve(record, "shipments")
        if record.sound and "shipments" not in values:
            message = Text("List the train's shipments, or delete the row.")
            checker.report(Severity.ERROR, message, record, "shipments")
        if not record.sound:
            continue
        if left_out := [name for name in values["shipments"] if name in skipped]:
            message = Text(
                "Left off this train, as their volume is 0: {shipments}.", shipments=left_out
            )
            checker.report(Severity.NOTE, message, record, "shipments")
        if riders := tuple(name for name in values["shipments"] if name not in skipped):
            train = Train(values["pattern"], values["origin"], values["destination"], riders)
            place = checker.place(record, "shipments")
            trains.append(CurrentTrain(train, values.get("keep", False), place))
    return tuple(trains)
