//! Finds the settings that change along with a varied one, and so blur its comparison.

use super::plan::{Campaign, Grid};
use std::collections::BTreeMap;
use std::fmt;

/// A setting that differs between two cells which the file tells apart only by another.
#[derive(Debug)]
struct Confound {
    varied: String,
    setting: String,
    /// The values of `varied` and `setting` in one such pair of cells.
    example: [(String, String); 2],
}

impl fmt::Display for Confound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (varied, setting) = (&self.varied, &self.setting);
        let [(one, its), (other, others)] = &self.example;
        write!(
            f,
            "Changing {varied} also changes {setting}, from {its} with {one} to {others} with \
             {other}, so a difference may be due to either. To rule that out, give {setting} one \
             value under [scenario]."
        )
    }
}

impl Campaign {
    /// A caution for each pair of settings that change together in some grid.
    pub(crate) fn cautions(&self) -> Vec<String> {
        let mut found = BTreeMap::new();
        // A study compares whole protocols, of which their own metrics are a part.
        let is_meant = |confound: &Confound| {
            self.study.is_some() && confound.varied == "protocol" && confound.setting == "metric"
        };
        let confounds = self.grids.iter().flat_map(Grid::confounds);
        for confound in confounds.filter(|confound| !is_meant(confound)) {
            let key = (confound.varied.clone(), confound.setting.clone());
            found.entry(key).or_insert(confound);
        }
        found.values().map(Confound::to_string).collect()
    }
}

impl Grid {
    /// Its confounds along every varied setting, since tables and figures set all side by side.
    fn confounds(&self) -> Vec<Confound> {
        let in_effect = Vec::from_iter(self.cells.iter().map(|cell| cell.settings.in_effect()));
        let mut found = BTreeMap::new();
        for varied in &self.varied {
            let label = |index: usize| self.label(index, varied).cloned();
            for [first, second] in self.pairs(varied) {
                for (setting, value) in &in_effect[first] {
                    let other = in_effect[second].get(setting);
                    let Some(other) = other.filter(|&other| other != value && setting != varied)
                    else {
                        continue;
                    };
                    found.entry((varied, setting)).or_insert_with(|| Confound {
                        varied: varied.clone(),
                        setting: setting.clone(),
                        example: [(first, value), (second, other)].map(|(index, value)| {
                            (label(index).unwrap_or_default(), value.clone())
                        }),
                    });
                }
            }
        }
        found.into_values().collect()
    }

    fn label(&self, cell: usize, key: &str) -> Option<&String> {
        self.cells[cell].settings.spelled().get(key)
    }

    /// The indices of cells that the file tells apart by `varied` alone.
    fn pairs(&self, varied: &String) -> Vec<[usize; 2]> {
        let (mut previous, mut pairs) = (BTreeMap::new(), Vec::new());
        for (index, cell) in self.cells.iter().enumerate() {
            let others = self.varied.iter().filter(|&key| key != varied);
            let others: Vec<_> = others.map(|key| self.label(index, key)).collect();
            // A varied `auto` is stored as what it came to, which can hide a baseline among them.
            let baseline = (cell.baseline)
                .filter(|&first| first < index && self.compare.as_ref() == Some(varied));
            let partners = baseline.into_iter().chain(previous.insert(others, index));
            let differs =
                |&partner: &usize| self.label(partner, varied) != self.label(index, varied);
            pairs.extend(partners.filter(differs).map(|partner| [partner, index]));
        }
        pairs
    }
}
