"""The workbook format. Reading, checking, templates and the reference page all follow it."""

from dataclasses import replace

from tfls_desktop.domain.scenario import ChangeKind
from tfls_desktop.domain.settings import DelayAt, Supply
from tfls_desktop.domain.train import Pattern
from tfls_desktop.i18n import Text
from tfls_desktop.workbook.columns import Choice, Column, Kind, Table
from tfls_desktop.workbook.names import Name

__all__ = ["Choice", "Column", "Kind", "Name", "Table"]

HOURS = Name("h", "小时")
CARS_A_DAY = Name("cars/day", "车/日")
NO_LIMIT = Name("no limit", "不限")
EXPLANATION = Name("Explanation", "说明")
_TONNES_AN_HOUR = Name("t/h", "吨/小时")
_YARDS = ("yards",)

PATTERNS = (
    Choice(Pattern.SINGLE, Name("single", "单品类"), ("DSC", "single-commodity", "单品类直达")),
    Choice(Pattern.MULTI, Name("multi", "多品类"), ("DMC", "multi-commodity", "多品类直达")),
    Choice(Pattern.DIRECT, Name("direct", "技术直达"), ("yard-to-yard direct", "直达")),
)
_YES_NO = (
    Choice(True, Name("yes", "是"), ("y", "true", "1", "keep", "保留", "√", "✓")),
    Choice(False, Name("no", "否"), ("n", "false", "0", "不保留")),
)
_CHANGES = (
    Choice(ChangeKind.SCALE_ALL, Name("scale all", "全部车流增减")),
    Choice(ChangeKind.SCALE_COMMODITY, Name("scale commodity", "按品类增减")),
    Choice(ChangeKind.SCALE_STATION, Name("scale station", "按车站增减")),
    Choice(ChangeKind.CLOSE_YARD, Name("close yard", "关闭技术站")),
    Choice(ChangeKind.CLOSE_SERVICE, Name("close service", "停开直达去向")),
    Choice(ChangeKind.SET_CAPACITY, Name("set capacity", "修改输送能力")),
    Choice(ChangeKind.SET_SETTING, Name("set setting", "修改参数"), ("change setting",)),
)


def _positive(key: str, name: Name, unit: Name, help: Text, *usual: float) -> Column:
    return Column(
        key, name, Kind.NUMBER, help, unit, above_minimum=True, usual=(usual[0], usual[1])
    )


def _hours(key: str, name: Name, help: Text) -> Column:
    return Column(key, name, Kind.NUMBER, help, HOURS, usual=(0, 72))


def _loading_rate(help: Text) -> Column:
    return _positive(
        "loading_rate", Name("Loading rate", "装车效率"), _TONNES_AN_HOUR, help, 5, 1e5
    )


def _unloading_rate(help: Text) -> Column:
    return _positive(
        "unloading_rate", Name("Unloading rate", "卸车效率"), _TONNES_AN_HOUR, help, 5, 1e5
    )


def _train_size(help: Text) -> Column:
    return _positive("train_size", Name("Train size", "编成辆数"), Name("cars", "辆"), help, 2, 700)


def _payload(help: Text) -> Column:
    return _positive("payload", Name("Payload", "静载重"), Name("t/car", "吨/车"), help, 2, 400)


def _pickup_wait(help: Text) -> Column:
    return _hours("pickup_wait", Name("Pickup wait", "取车等待"), help)


def _delivery_wait(help: Text) -> Column:
    return _hours("delivery_wait", Name("Delivery wait", "送车等待"), help)


def _yard_list(key: str, name: Name, help: Text) -> Column:
    return Column(key, name, Kind.REFERENCES, help, refers_to=_YARDS)


def _reference(key: str, name: Name, help: Text, *tables: str) -> Column:
    aliases = (f"{name.en} station",)
    return Column(key, name, Kind.REFERENCE, help, required=True, refers_to=tables, aliases=aliases)


def _cars_a_day(key: str, name: Name, help: Text) -> Column:
    return Column(key, name, Kind.NUMBER, help, CARS_A_DAY, usual=(0, 20_000))


_STATION = Column(
    "name", Name("Station", "车站"), Kind.NAME, Text("The station's name or code."),
    required=True, aliases=("Station name", "站名", "车站名称"),
)  # fmt: skip
_OWN_TRAIN_SIZE = _train_size(Text("Cars in a train. Blank: as in Settings."))
_OWN_PAYLOAD = _payload(Text("Tonnes in a car. Blank: as in Settings."))

# fmt: off
LOADING_STATIONS = Table(
    "loading_stations", Name("Loading stations", "装车站"),
    Text("The stations where cars are loaded."),
    (
        _STATION,
        Column("area", Name("Area", "装车区"), Kind.TEXT, Text(
            "Stations of one area may share a multi-commodity train. Blank areas form one area.")),
        replace(_loading_rate(Text("Tonnes loaded in an hour.")), required=True),
        _yard_list("yards", Name("Yards", "技术站"), Text(
            "The yards where its cars may join a direct train, such as K1, K2. Blank: any yard.")),
        Column("collects_from", Name("Collects from", "可组织车站"), Kind.REFERENCES, Text(
            "The stations whose cars may join a multi-commodity train that starts here. "
            "Blank: its whole area."), refers_to=("loading_stations",)),
        _pickup_wait(Text("Hours that loaded cars wait to be taken to a yard. Blank: the yard's.")),
    ),
    required=True,
)
UNLOADING_STATIONS = Table(
    "unloading_stations", Name("Unloading stations", "卸车站"),
    Text("The stations where cars are unloaded."),
    (
        _STATION,
        _unloading_rate(Text("Tonnes unloaded in an hour. Blank: each shipment's loading rate.")),
        _yard_list("yards", Name("Yards", "技术站"), Text(
            "The yards where its cars may leave a direct train, such as K5, K6. Blank: any yard.")),
        _delivery_wait(Text("Hours that cars wait to be brought from a yard. Blank: the yard's.")),
    ),
    required=True,
)
YARDS = Table(
    "yards", Name("Yards", "技术站"),
    Text("The yards where direct trains start and end. Leave it empty if there are none."),
    (
        Column("name", Name("Yard", "技术站"), Kind.NAME, Text("The yard's name or code."),
               required=True, aliases=("Yard name", "技术站名称")),
        replace(_hours("delay", Name("Delay", "改编停留时间"),
                       Text("Hours that a car spends being sorted here.")), required=True),
        _pickup_wait(Text("The pickup wait of stations that give none. Blank: 0.")),
        _delivery_wait(Text("The delivery wait of stations that give none. Blank: 0.")),
    ),
)
SERVICES = Table(
    "services", Name("Services", "直达去向"),
    Text("The direct trains that may run from one yard to another."),
    (
        _reference("from_yard", Name("From yard", "始发技术站"),
                   Text("The yard where the direct train starts."), "yards"),
        _reference("to_yard", Name("To yard", "终到技术站"),
                   Text("The yard where the direct train ends."), "yards"),
        replace(_cars_a_day("capacity", Name("Capacity", "输送能力"), Text(
            "The most cars a day that it can take. Blank: no limit.")), unlimited=True),
        _OWN_TRAIN_SIZE,
        _OWN_PAYLOAD,
    ),
)
SHIPMENTS = Table(
    "shipments", Name("Shipments", "车流"),
    Text("The traffic to plan. Each shipment rides one train and is never split."),
    (
        Column("name", Name("Shipment", "车流编号"), Kind.NAME, Text(
            "A name of your choice. Blank: made from origin, destination and commodity."),
            aliases=("Shipment ID", "Shipment name")),
        _reference("origin", Name("Origin", "发站"),
                   Text("The loading station."), "loading_stations"),
        _reference("destination", Name("Destination", "到站"),
                   Text("The unloading station."), "unloading_stations"),
        Column("commodity", Name("Commodity", "品类"), Kind.TEXT, Text("What is carried.")),
        replace(_cars_a_day("volume", Name("Volume", "日均车数"), Text(
            "Cars a day; fractions are fine, and 0 skips the shipment. "
            "Leave it blank if you give tonnes a year.")), required=True, stand_in="annual_volume",
            aliases=("Cars/day", "Cars per day", "Daily volume")),
        Column("annual_volume", Name("Volume", "年运量"), Kind.NUMBER, Text(
            "Tonnes a year, instead of cars a day. It is divided by 365 and by the payload."),
            Name("t/year", "吨/年"), maximum=1e12, usual=(2_000, 5e8),
            aliases=("Annual volume",)),
        _yard_list("first_yards", Name("First yards", "始发技术站"), Text(
            "The yards where it may join a direct train. Blank: those of its origin.")),
        _yard_list("last_yards", Name("Last yards", "终到技术站"), Text(
            "The yards where it may leave a direct train. Blank: those of its destination.")),
        _loading_rate(Text("Tonnes loaded in an hour. Blank: that of its origin.")),
        _unloading_rate(Text("Tonnes unloaded in an hour. Blank: that of its destination.")),
        _OWN_TRAIN_SIZE,
        _OWN_PAYLOAD,
        Column("allowed_trains", Name("Allowed trains", "允许列车种类"), Kind.CHOICES, Text(
            "The patterns that it may ride, such as single, direct. Blank: all three."),
            choices=PATTERNS),
    ),
    required=True,
)
CURRENT_PLAN = Table(
    "current_plan", Name("Current plan", "现行计划"),
    Text("Optional: the trains that run today, to cost them and to start a new plan from them."),
    (
        Column("pattern", Name("Pattern", "列车种类"), Kind.CHOICE,
               Text("The kind of train."), required=True, choices=PATTERNS),
        _reference("origin", Name("From", "发站"), Text(
            "A loading station or, for a direct train, a yard."), "loading_stations", "yards"),
        _reference("destination", Name("To", "到站"), Text(
            "An unloading station or, for a direct train, a yard."), "unloading_stations", "yards"),
        Column("shipments", Name("Shipments", "编组内容"), Kind.REFERENCES, Text(
            "The shipments on the train, such as N11, N21. The first one from the From station "
            "leads a multi-commodity train."), required=True, refers_to=("shipments",)),
        Column("keep", Name("Keep", "保留"), Kind.CHOICE, Text(
            "yes: every new plan runs this train exactly as it is. Blank: no."), choices=_YES_NO),
    ),
)
SCENARIOS = Table(
    "scenarios", Name("Scenarios", "情景"),
    Text("Optional: what-if changes to solve and compare. Rows of one name form one scenario."),
    (
        Column("name", Name("Scenario", "情景名称"), Kind.TEXT, Text(
            "A name of your choice. Repeat it to make several changes together."), required=True),
        Column("change", Name("Change", "调整方式"), Kind.CHOICE,
               Text("What the row changes."), required=True, choices=_CHANGES),
        Column("target", Name("Applies to", "调整对象"), Kind.TEXT, Text(
            "The commodity, station, yard, service (K3→K5) or setting. Blank for “scale all”.")),
        Column("value", Name("Value", "取值"), Kind.TEXT, Text(
            "A factor (1.2 or +20%), the new capacity (or “no limit”) or the setting's new value. "
            "Blank for closures.")),
    ),
)

SETTINGS = (
    _train_size(Text("Cars in a train, where a shipment or service gives none.")),
    _payload(Text("Tonnes in a car, where a shipment or service gives none.")),
    Column("supply", Name("Empty car supply", "空车配送方式"), Kind.CHOICE, Text(
        "Whether the stations of one train load one after another or at the same time."),
        choices=(Choice(Supply.SEQUENTIAL, Name("sequential", "依次")),
                 Choice(Supply.SIMULTANEOUS, Name("simultaneous", "同时")))),
    _cars_a_day("single_minimum", Name("Single-commodity minimum", "单品类最小车流"),
                Text("The least volume that earns a shipment a train of its own.")),
    _cars_a_day("multi_minimum", Name("Multi-commodity minimum", "多品类最小车流"),
                Text("The least total volume of a multi-commodity train.")),
    Column("multi_most_shipments", Name("Multi-commodity most shipments", "多品类最多车流数"),
           Kind.COUNT, Text("The most shipments on one multi-commodity train. Blank: no limit."),
           minimum=1, unlimited=True),
    Column("direct_fewest_shipments", Name("Direct train fewest shipments", "技术直达最少车流数"),
           Kind.COUNT, Text("The fewest shipments that make up a direct train."), minimum=1),
    Column("delay_at", Name("Yard delay counted at", "改编停留计入"), Kind.CHOICE,
           Text("Which yard's delay the cars of a direct train bear."),
           choices=(Choice(DelayAt.LAST, Name("last", "终到")),
                    Choice(DelayAt.FIRST, Name("first", "始发")),
                    Choice(DelayAt.BOTH, Name("both", "两端")))),
    Column("most_moved", Name("Most shipments moved", "最多调整车流数"), Kind.COUNT, Text(
        "How many shipments of the current plan may get another pattern, from or to. "
        "Blank: no limit."), unlimited=True),
    _positive("time_limit", Name("Time limit", "求解时限"), Name("s", "秒"),
              Text("How long to search before giving the best plan so far."), 0, 1e9),
    Column("gap_percent", Name("Stop at gap", "允许偏差"), Kind.NUMBER, Text(
        "Stop once the plan is proved this close to the best possible. 0: look for the best."),
        Name("%", "%"), maximum=100),
)
SETTINGS_TABLE = Table(
    "settings", Name("Settings", "参数"),
    Text("The rules and limits of the whole plan. A blank value takes the default."),
    (
        Column("setting", Name("Setting", "参数"), Kind.TEXT,
               Text("The setting's name."), required=True,
               aliases=("Parameter", "Name", "参数名称", "项目")),
        Column("value", Name("Value", "取值"), Kind.TEXT,
               Text("The setting's value."), required=True, aliases=("参数值", "数值", "值")),
    ),
    aliases=("Parameters", "设置", "参数设置"),
)
# fmt: on

SETTING = {setting.key: setting for setting in SETTINGS}
SETTING_POSITION = {key: position for position, key in enumerate(SETTING)}
TABLES = (LOADING_STATIONS, UNLOADING_STATIONS, YARDS, SERVICES, SHIPMENTS, CURRENT_PLAN, SCENARIOS)
TABLE = {table.key: table for table in TABLES}
SHEETS = (SETTINGS_TABLE, *TABLES)
