//! Tells the formats that are no tables by how they begin.

use crate::text::excerpt;
use quick_xml::events::Event;

/// As much of a file as tells its format.
pub(super) fn head(text: &str) -> &str {
    let end = (64 << 10..text.len()).find(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(text.len())]
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = head(text).lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// Whether `text` has a line that only a script would have.
pub(super) fn is_tcl(text: &str) -> bool {
    let is_command = |word: &str| matches!(word, "set" | "proc" | "puts" | "source");
    lines(text)
        .any(|line| line.contains(['$', '{']) || line.split_whitespace().take(2).any(is_command))
}

/// The outermost element, if `text` is XML.
pub(super) fn xml_root(text: &str) -> Option<String> {
    let text = text.trim_start();
    if !text.starts_with('<') || !(text.contains("</") || text.contains("/>")) {
        return None;
    }
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(root) | Event::Empty(root) => {
                return Some(root.name().into_inner().into());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// What to call `text`, if it is in a known format that no command reads.
pub(crate) fn foreign_format(text: &str) -> Option<&'static str> {
    let words: Vec<_> = lines(text)
        .flat_map(str::split_whitespace)
        .take(4)
        .collect();
    let start = words.concat();
    let begins = |starts: &[&str]| starts.iter().any(|known| start.starts_with(known));
    let is_event = |line: &str| line.contains(" -Ni ") || line.contains(" --- ");
    Some(match words[..] {
        _ if begins(&["{\"", "[{", "[["]) => match head(text) {
            head if head.contains("\"NetworkGraph\"") => "NetJSON",
            head if head.contains("\"FeatureCollection\"") => "GeoJSON",
            _ => "JSON",
        },
        _ if begins(&["now="]) => "a mobility trace of ns-3",
        _ if begins(&["%%MatrixMarket"]) => "a Matrix Market file",
        _ if begins(&["*Vertices", "*vertices", "*Network"]) => "a Pajek network",
        _ if begins(&["graph["]) => "GML",
        ["graph" | "digraph" | "strict", ..] if start.contains('{') => "a Graphviz graph",
        ["s" | "r" | "M", ..] if lines(text).any(is_event) => "a trace of a run of ns-2",
        _ => return None,
    })
}

/// What to call `text`, if it is surely no table.
pub(super) fn other_than_table(text: &str) -> Option<String> {
    let is_ns_2 = |line: &str| line.contains("[new Simulator]") || line.contains(" set X_ ");
    match xml_root(text) {
        Some(root) => Some(format!("XML that holds {}", excerpt(&root))),
        None if lines(text).any(is_ns_2) => Some("an ns-2 file".to_owned()),
        None => foreign_format(text).map(str::to_owned),
    }
}
