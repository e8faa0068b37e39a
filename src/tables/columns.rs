//! What people call the columns.

/// Words that may stand before or after a name, as in `pos_x` and `Source Node`.
const OF_PLACES: &str =
    "coord coordinate coordinates pos position loc location axis point utm node";
const OF_NODES: &str = "node nodeid id name";
const UNITS: &str = "m meter meters metre metres km cm mm ft feet mi miles px deg degrees";
const METRES: [&str; 5] = ["m", "meter", "meters", "metre", "metres"];

pub(super) const NAME: Column = Column::new("node id name", "");
/// Columns that name the nodes only if no two rows agree in them.
pub(super) const LIKELY_NAME: Column = Column::new(
    "id name label no nr num number index idx key vertex mote sensor station device unit host \
     router site vehicle",
    "node id name no number mote sensor station device",
);
pub(super) const X: Column = Column::new("x easting east", OF_PLACES);
pub(super) const Y: Column = Column::new("y northing north", OF_PLACES);
pub(super) const Z: Column = Column::new("z", OF_PLACES);
pub(super) const DEGREES: Column = Column::new(
    "lat latitude lon long lng longitude",
    "x y gps geo node wgs84 dd decimal",
);
pub(super) const FROM: Column = Column::new(
    "from source src node1 sender transmitter tx origin start nodea n1 id1 vertex1 u i node",
    OF_NODES,
);
pub(super) const TO: Column = Column::new(
    "to target destination dst node2 dest receiver rx end nodeb n2 id2 vertex2 v j neighbor \
     neighbour",
    OF_NODES,
);
/// Those names of the ends that also head counters, times and the like.
pub(super) const VAGUE_END: Column = Column::new("tx rx origin start end u v i j node", OF_NODES);
pub(super) const TIME: Column = Column::new("time t", "s sec seconds stamp");
pub(super) const COST: Column = Column::new("cost weight etx", "link edge");
pub(super) const QUALITY: Column = Column::new("quality prr pdr", "link edge");

/// The names that a column may have, the usual one first.
#[derive(Clone, Copy)]
pub(super) struct Column {
    names: &'static str,
    affixes: &'static str,
}

impl Column {
    const fn new(names: &'static str, affixes: &'static str) -> Self {
        Self { names, affixes }
    }

    pub(super) fn usual(self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    /// How well `heading` fits, lowest first: the usual name wins, so that `node,name,x,y` is clear.
    pub(super) fn rank(self, heading: &Heading) -> Option<(bool, usize, bool)> {
        let key = heading.key.as_str();
        let is_affix = |rest: &str| self.affixes.split_whitespace().any(|affix| affix == rest);
        let ranks = self
            .names
            .split(' ')
            .enumerate()
            .filter_map(|(rank, name)| {
                let mut rests = key
                    .strip_prefix(name)
                    .into_iter()
                    .chain(key.strip_suffix(name));
                let is_plain = heading.text.eq_ignore_ascii_case(name);
                (key == name || rests.any(is_affix)).then_some((key != name, rank, !is_plain))
            });
        ranks.min()
    }
}

/// One field of a header.
#[derive(Clone, Debug)]
pub(super) struct Heading {
    /// As the file spells it, without NumPy's leading `#`.
    pub(super) text: String,
    /// Its letters and digits in lower case, without the unit.
    pub(super) key: String,
    pub(super) unit: Option<String>,
}

impl Heading {
    pub(super) fn new(field: &str) -> Self {
        let text = field.trim_start_matches('#').trim();
        let lower = text.to_lowercase();
        let bracketed = lower.strip_suffix([')', ']']);
        let bracketed = bracketed.and_then(|rest| rest.rsplit_once(['(', '[']));
        let last_word = lower.rsplit_once(['_', ' ', '/', '.']);
        let last_word = last_word.filter(|(_, last)| UNITS.split(' ').any(|unit| unit == *last));
        let (name, unit) = bracketed.or(last_word).unzip();
        let letters = name.unwrap_or(&lower).chars();
        Self {
            text: text.to_owned(),
            key: letters.filter(|c| c.is_alphanumeric()).collect(),
            unit: unit.map(|unit| unit.trim().to_owned()),
        }
    }

    pub(super) fn says_metres(&self) -> bool {
        (self.unit.as_deref()).is_some_and(|unit| METRES.contains(&unit))
    }

    pub(super) fn says_seconds(&self) -> bool {
        matches!(self.unit.as_deref(), Some("s" | "sec" | "seconds"))
    }
}
