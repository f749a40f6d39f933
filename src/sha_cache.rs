//! Tables of symbols and coefficients, kept for the curves used last, within `bsd_twists.symbol_cache`.

use crate::settings;
use bsd::Candidate;
use elliptic::{Result, TwistSha, Weierstrass};
use std::cell::RefCell;

const MOST_CURVES: usize = 256;

thread_local! {
    /// The most recent first.
    static CACHE: RefCell<Vec<(Weierstrass, TwistSha)>> = const { RefCell::new(Vec::new()) };
}

/// A curve's tables, out of the cache while in use and back in it when dropped.
pub struct Lease(Option<(Weierstrass, TwistSha)>);

impl Lease {
    pub fn new(e: &Candidate) -> Result<Self> {
        let equation: &Weierstrass = e.model().equation();
        let known = CACHE.with_borrow_mut(|cache| {
            cache.iter().position(|(own, _)| own == equation).map(|index| cache.remove(index))
        });
        known
            .map_or_else(|| Ok((equation.clone(), TwistSha::new(e.curve()?)?)), Ok)
            .map(|entry| Self(Some(entry)))
    }

    pub fn shas(&mut self) -> &mut TwistSha {
        &mut self.0.as_mut().expect("a lease holds its tables until it is dropped").1
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let mut room: usize = settings::SYMBOL_CACHE_KB.get() as usize * 1024;
        let mut fits = |(_, shas): &mut (Weierstrass, TwistSha)| -> bool {
            if shas.bytes() > room {
                shas.shrink();
            }
            room.checked_sub(shas.bytes()).map(|left| room = left).is_some()
        };
        // A query's memory can be released after this thread's cache, when the process exits.
        _ = CACHE.try_with(|cache| {
            let mut cache = cache.borrow_mut();
            cache.splice(..0, self.0.take());
            cache.truncate(MOST_CURVES);
            cache.retain_mut(&mut fits);
        });
    }
}
