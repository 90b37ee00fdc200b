//! Word alignments, as `i-j` pairs.

use std::fmt;
use std::str::FromStr;

use postedit_files::quote;

use crate::Fault;
use crate::text::split;

/// Links between source and target words, both counted from 0. Written as `0-0 1-2 2-1`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Alignment {
    links: Vec<(usize, usize)>,
}

impl Alignment {
    /// The (source, target) pairs, sorted and each once.
    pub fn links(&self) -> &[(usize, usize)] {
        &self.links
    }

    /// Checks that every link lies within segments of these numbers of words.
    pub fn check(&self, source: usize, target: usize) -> Result<(), Fault> {
        match self
            .links
            .iter()
            .find(|(i, j)| *i >= source || *j >= target)
        {
            None => Ok(()),
            Some((i, j)) => Err(Fault::new(
                format!("the link {i}-{j} lies outside {source} source and {target} target words"),
                "links are source-target, count from 0, and must be made for this tokenisation",
            )),
        }
    }
}

impl FromIterator<(usize, usize)> for Alignment {
    fn from_iter<I: IntoIterator<Item = (usize, usize)>>(links: I) -> Self {
        let mut links: Vec<_> = links.into_iter().collect();
        links.sort_unstable();
        links.dedup();
        Self { links }
    }
}

impl FromStr for Alignment {
    type Err = Fault;

    fn from_str(line: &str) -> Result<Self, Fault> {
        let link = |text: &str| {
            let (i, j) = text.split_once('-')?;
            Some((i.parse().ok()?, j.parse().ok()?))
        };
        let refuse = |text| {
            let problem = format!("{} is not a link between words", quote(text));
            Fault::new(problem, "write pairs of positions from 0: `0-0 1-2 2-1`")
        };
        split(line)
            .map(|text| link(text).ok_or_else(|| refuse(text)))
            .collect()
    }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (n, (i, j)) in self.links.iter().enumerate() {
            write!(f, "{}{i}-{j}", if n == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}
