//! Lets requests that arrive together share one look at the storage, as a page's images do.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use tokio::sync::OnceCell;

use crate::base::parallel::lock;

/// The batches that may still be joined, by the question that they ask. A batch closes before its work begins,
/// so nobody gets an answer that was found before they asked.
pub struct Batches<T>(Mutex<HashMap<u128, Arc<OnceCell<Option<T>>>>>);

impl<T> Default for Batches<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Batches<T> {
    /// Only a success is shared. After a failure each caller asks alone, and gets an error of its own.
    pub async fn ask<E, F>(&self, question: u128, work: impl Fn() -> F) -> Result<T, E>
    where
        F: Future<Output = Result<T, E>>,
    {
        let batch = lock(&self.0).entry(question).or_default().clone();
        let mut own_failure = None;
        let for_all = async {
            // The other requests that are ready on this thread join now.
            tokio::task::yield_now().await;
            lock(&self.0).remove(&question);
            work().await.map_err(|error| own_failure = Some(error)).ok()
        };
        match (batch.get_or_init(|| for_all).await.clone(), own_failure) {
            (Some(answer), _) => Ok(answer),
            (None, Some(error)) => Err(error),
            (None, None) => work().await,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::future::ready;

    use actix_web::rt::System;
    use futures_util::future::{join, join3};
    use tokio::sync::Notify;

    use super::*;

    fn counted(looks: &Cell<u32>) -> u32 {
        looks.set(looks.get() + 1);
        looks.get()
    }

    #[test]
    fn those_who_ask_the_same_together_share_an_answer() {
        let batches = Batches::default();
        let looks = Cell::new(0);
        let ask = |question| batches.ask(question, || ready(Ok::<_, ()>(counted(&looks))));
        assert_eq!(
            System::new().block_on(join3(ask(1), ask(1), ask(2))),
            (Ok(1), Ok(1), Ok(2))
        );
        assert!(lock(&batches.0).is_empty());
    }

    #[test]
    fn nobody_gets_an_answer_from_before_they_asked() {
        let batches = Batches::default();
        let begun = Notify::new();
        let may_end = Notify::new();
        let early = batches.ask(1, || async {
            begun.notify_one();
            may_end.notified().await;
            Ok::<_, ()>("old")
        });
        let late = async {
            begun.notified().await;
            may_end.notify_one();
            batches.ask(1, || ready(Ok::<_, ()>("new"))).await
        };
        assert_eq!(
            System::new().block_on(join(early, late)),
            (Ok("old"), Ok("new"))
        );
    }

    #[test]
    fn each_gets_a_failure_of_its_own() {
        let batches = Batches::<()>::default();
        let looks = Cell::new(0);
        let ask = || batches.ask(1, || ready(Err(counted(&looks))));
        assert_eq!(System::new().block_on(join(ask(), ask())), (Err(1), Err(2)));
    }
}
