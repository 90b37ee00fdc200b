//! Instance selection: the triplets whose source and MT are most like a segment's, by tf-idf.

use postedit_phrase::Result;
use rustc_hash::FxHashMap;

use super::OnlineConfig;
use super::knowledge::{Knowledge, Stored};
use crate::text::{Key, Text, Topic};

/// A term lists only the latest triplets that have it, so a search takes no longer as the memory
/// grows. An old triplet is still found by its rarer terms, which are those that count.
const POSTINGS: usize = 48;

/// A similar triplet.
pub(super) struct Neighbour<'a> {
    pub(super) similarity: f32,
    pub(super) src: Text<'a>,
    pub(super) mt: Text<'a>,
    pub(super) pe: Text<'a>,
}

impl<'a> Neighbour<'a> {
    pub(super) fn new((similarity, [src, mt, pe, ..]): &'a (f32, Stored)) -> Self {
        Self {
            similarity: *similarity,
            src: split(src),
            mt: split(mt),
            pe: split(pe),
        }
    }
}

pub(super) fn split(words: &str) -> Text<'_> {
    Text::new(words.split(' ').filter(|word| !word.is_empty()))
}

/// The words and bigrams of both sides, each with its frequency.
fn terms(src: &Text, mt: &Text) -> Vec<(Key, f32)> {
    let mut keys = Vec::new();
    for (topic, text) in [(Topic::SourceTerm, src), (Topic::MtTerm, mt)] {
        let ngrams = text.hashes().windows(1).chain(text.hashes().windows(2));
        keys.extend(ngrams.map(|ngram| Key::of(topic, &[ngram])));
    }
    keys.sort_unstable();
    let same = keys.chunk_by(|a, b| a == b);
    same.map(|same| (same[0], same.len() as f32)).collect()
}

/// A term's list is the number of triplets that have it, and then the latest of them.
pub(super) fn index(knowledge: &mut Knowledge, number: u32, src: &Text, mt: &Text) -> Result<()> {
    for (term, _) in terms(src, mt) {
        let mut list = knowledge.list(term)?;
        match list.len() {
            0 => list.push(0),
            1..=POSTINGS => {}
            _ => drop(list.remove(1)),
        }
        list[0] += 1;
        list.push(number);
        knowledge.set_list(term, list);
    }
    Ok(())
}

/// The similar triplets with their cosines, the most similar first; of equals, the latest.
pub(super) fn select(
    knowledge: &Knowledge,
    config: &OnlineConfig,
    src: &Text,
    mt: &Text,
) -> Result<Vec<(f32, Stored)>> {
    let mut query = Query::default();
    let mut shared = FxHashMap::<u32, f32>::default();
    for (term, frequency) in terms(src, mt) {
        let list = knowledge.list(term)?;
        let (&triplets, latest) = list.split_first().unwrap_or((&0, &[]));
        let idf = (1.0 + (knowledge.len() + 1) as f32 / (triplets + 1) as f32).ln();
        query.add(term, frequency, idf);
        for &number in latest {
            *shared.entry(number).or_default() += frequency * idf * idf;
        }
    }
    let mut likely = Vec::from_iter(shared);
    let best_first = |a: &(u32, f32), b: &(u32, f32)| b.1.total_cmp(&a.1).then(b.0.cmp(&a.0));
    let read = config.neighbours + config.neighbours.div_ceil(2);
    if likely.len() > read {
        likely.select_nth_unstable_by(read, best_first);
        likely.truncate(read);
    }
    likely.sort_unstable_by_key(|&(number, _)| std::cmp::Reverse(number));

    let mut found = Vec::new();
    for (number, _) in likely {
        let triplet = knowledge.triplet(number)?;
        let cosine = query.cosine(&terms(&split(&triplet[0]), &split(&triplet[1])));
        if cosine >= config.similarity {
            found.push((cosine, triplet));
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.truncate(config.neighbours);
    Ok(found)
}

#[derive(Default)]
struct Query {
    /// The frequency and the squared idf of each term.
    terms: FxHashMap<Key, (f32, f32)>,
    squared_norm: f32,
    squared_idfs: f32,
}

impl Query {
    fn add(&mut self, term: Key, frequency: f32, idf: f32) {
        self.terms.insert(term, (frequency, idf * idf));
        self.squared_norm += (frequency * idf).powi(2);
        self.squared_idfs += idf * idf;
    }

    /// A term that the query lacks is given the query's mean idf, which spares looking it up.
    fn cosine(&self, triplet: &[(Key, f32)]) -> f32 {
        let absent = (0.0, self.squared_idfs / self.terms.len() as f32);
        let (mut product, mut squared_norm) = (0.0, 0.0);
        for (term, frequency) in triplet {
            let (in_query, squared_idf) = self.terms.get(term).unwrap_or(&absent);
            product += in_query * frequency * squared_idf;
            squared_norm += frequency * frequency * squared_idf;
        }
        product / (squared_norm * self.squared_norm).sqrt()
    }
}
