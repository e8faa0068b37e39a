//! A command's result, for people and for programs.

use comfy_table::{Table, presets};
use serde::Serialize;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

/// One result in both of its forms.
#[derive(Debug)]
pub(super) struct Output {
    text: String,
    json: String,
    shortfall: Option<String>,
}

impl Output {
    pub(super) fn new(text: String, json: &impl Serialize) -> anyhow::Result<Self> {
        let json = serde_json::to_string_pretty(json)?;
        Ok(Self {
            text,
            json,
            shortfall: None,
        })
    }

    /// Says what part of the work was not done, if any. The command then fails after printing.
    pub(super) fn with_shortfall(self, shortfall: Option<String>) -> Self {
        Self { shortfall, ..self }
    }

    pub(super) fn print(&self, json: bool) -> ExitCode {
        let form = if json { &self.json } else { &self.text };
        match writeln!(std::io::stdout(), "{}", form.trim_end()) {
            // A reader such as `head` may leave early.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                eprintln!("error: cannot write the result: {error}");
                ExitCode::FAILURE
            }
            _ => self
                .shortfall
                .as_ref()
                .map_or(ExitCode::SUCCESS, |shortfall| {
                    eprintln!("{shortfall}");
                    ExitCode::FAILURE
                }),
        }
    }
}

/// Lays rows out in columns under `header`.
pub(super) fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).set_header(header);
    table.add_rows(rows);
    table.column_iter_mut().for_each(|column| {
        column.set_padding((0, 2));
    });
    table.trim_fmt()
}
