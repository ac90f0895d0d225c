//! Every variable's marginal, from a pass forward that keeps its messages and a pass back (Lauritzen and Spiegelhalter,
//! 1988). Each table is scaled at will, since only ratios are wanted.

use super::buckets::{Buckets, Cluster};
use super::logarithms::{bits, fold, larger};
use super::model::{Model, View, volume};
use super::product::{Access, Cursor, Product, Space, update};
use super::semirings::{Doubles, Semiring, Wides};
use crate::bits::Isa;
use crate::formula::exact::{Number, Wide};
use crate::stop::{Stop, Stopped};

/// No product of entries above 0 may fall below this, so that a marginal of 0 is proved.
const LEAST_PRODUCT: f64 = 1e-280;

trait Field: Semiring {
    fn of(value: Wide) -> Self::Value;
    fn to_double(value: Self::Value) -> f64;
    /// It is 0 if `above` is.
    fn over(above: Self::Value, below: Self::Value) -> Self::Value;
    /// Scales a table so that no product can overflow. Returns its least entry above 0, or 1 if none can underflow.
    fn rescale(values: &mut [Self::Value]) -> f64;
}

impl Field for Doubles {
    fn of(value: Wide) -> f64 {
        value.to_double()
    }

    fn to_double(value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn over(above: f64, below: f64) -> f64 {
        if above == 0.0 { 0.0 } else { above / below }
    }

    #[inline(always)]
    fn rescale(values: &mut [f64]) -> f64 {
        let least = fold(values, f64::MAX, |value, least| if value > 0.0 && value < least { value } else { least });
        let scale = fold(values, f64::MIN_POSITIVE, larger).recip();
        values.iter_mut().for_each(|value| *value *= scale);
        (least * scale).min(1.0)
    }
}

impl Field for Wides {
    fn of(value: Wide) -> Wide {
        value
    }

    fn to_double(value: Wide) -> f64 {
        value.to_double()
    }

    fn over(above: Wide, below: Wide) -> Wide {
        above.over(below)
    }

    fn rescale(_: &mut [Wide]) -> f64 {
        1.0
    }
}

/// For each variable, the share of each state. No bucket may be split, and the count must be above 0.
pub fn marginals(model: &Model, buckets: &Buckets, isa: Isa, stop: &Stop) -> Result<Vec<Vec<f64>>, Stopped> {
    match Beliefs::new(Doubles, model, buckets, isa, stop).marginals()? {
        Some(marginals) => Ok(marginals),
        None => Ok(Beliefs::new(Wides, model, buckets, isa, stop).marginals()?.expect("wide numbers do not underflow")),
    }
}

/// Entries, and the least of them as `rescale` gave it.
type Scaled<V> = (Vec<V>, f64);

struct Beliefs<'a, F: Field> {
    field: F,
    model: &'a Model,
    buckets: &'a Buckets,
    tables: Vec<Scaled<F::Value>>,
    /// Each cluster's message. On the way back, the one that it gets takes its place.
    messages: Vec<Scaled<F::Value>>,
    isa: Isa,
    stop: &'a Stop,
}

impl<'a, F: Field> Beliefs<'a, F> {
    fn new(field: F, model: &'a Model, buckets: &'a Buckets, isa: Isa, stop: &'a Stop) -> Self {
        let mut this = Self { field, model, buckets, tables: Vec::new(), messages: Vec::new(), isa, stop };
        for table in &model.tables {
            let top = table.values.iter().filter(|value| !value.is_zero()).map(|&value| bits(value)).max();
            let values = table.values.iter().map(|value| F::of(value.shifted(-top.unwrap_or(0)))).collect();
            this.tables.push(this.scaled(values));
        }
        this
    }

    /// `None` if an entry might underflow.
    fn marginals(mut self) -> Result<Option<Vec<Vec<f64>>>, Stopped> {
        let clusters = &self.buckets.clusters;
        for cluster in clusters {
            let Some(product) = self.product(cluster, None) else { return Ok(None) };
            let (_, mut sums) = self.sums(&product, &[cluster.rest()])?;
            drop(product);
            self.messages.push(self.scaled(sums.remove(0)));
        }
        let mut marginals = vec![Vec::new(); self.model.sizes.len()];
        for (index, cluster) in clusters.iter().enumerate().rev() {
            let from_parent = std::mem::take(&mut self.messages[index]);
            let Some(product) = self.product(cluster, Some(&from_parent)) else { return Ok(None) };
            let scopes: Vec<_> = cluster.children.iter().map(|&child| clusters[child].rest()).collect();
            let (own, sums) = self.sums(&product, &scopes)?;
            drop(product);
            let total = own.iter().fold(F::Value::default(), |sum, &each| self.field.plus(sum, each));
            marginals[cluster.variable()] = own.into_iter().map(|each| F::to_double(F::over(each, total))).collect();
            for (&child, mut sum) in cluster.children.iter().zip(sums) {
                update(&mut sum, &self.messages[child].0, F::over);
                self.messages[child] = self.scaled(sum);
            }
        }
        Ok(Some(marginals))
    }

    fn scaled(&self, mut values: Vec<F::Value>) -> Scaled<F::Value> {
        let least = self.isa.vectorise(
            #[inline(always)]
            || F::rescale(&mut values),
        );
        (values, least)
    }

    fn product<'b>(&'b self, cluster: &'b Cluster, parent: Option<&'b Scaled<F::Value>>) -> Option<Product<'b, F>> {
        let tables = cluster.tables.iter().map(|&table| (&self.model.tables[table].scope[..], &self.tables[table]));
        let children = cluster.children.iter().map(|&it| (self.buckets.clusters[it].rest(), &self.messages[it]));
        let inputs = children.chain(parent.map(|message| (cluster.rest(), message))).chain(tables);
        let fits = inputs.clone().map(|(_, (_, least))| least).product::<f64>() >= LEAST_PRODUCT;
        let (space, one) = (Space::new(&self.model.sizes, &cluster.scope), F::of(Wide::small(1)));
        let views = inputs.map(|(scope, (values, _))| View { scope, values });
        fits.then(|| Product::new(self.field, space, views, [one; 2], self.isa))
    }

    /// The product summed onto its first variable, and onto each of the `scopes`.
    #[expect(clippy::type_complexity)]
    fn sums(&self, product: &Product<F>, scopes: &[&[u32]]) -> Result<(Vec<F::Value>, Vec<Vec<F::Value>>), Stopped> {
        let (field, space, zeros) = (self.field, &product.space, |length| vec![F::Value::default(); length]);
        let layouts: Vec<_> = scopes.iter().map(|scope| space.layout(scope)).collect();
        let mut sums: Vec<_> = scopes.iter().map(|&scope| zeros(volume(&self.model.sizes, scope))).collect();
        let (mut own, mut tile) = (zeros(space.states), zeros(space.tile));
        let (mut reading, mut writing) = (product.cursor(0), Cursor::new(space, &layouts, 0));
        self.isa.vectorise(
            #[inline(always)]
            || {
                for _ in 0..space.tiles {
                    self.stop.check()?;
                    for (state, own) in own.iter_mut().enumerate() {
                        product.fill(&reading, state, &mut tile);
                        let total = total(field, &tile);
                        *own = field.plus(*own, total);
                        for (index, (sum, layout)) in sums.iter_mut().zip(&layouts).enumerate() {
                            let sum = &mut sum[writing.start(index, state)..];
                            match &layout.access {
                                Access::Same => sum[0] = field.plus(sum[0], total),
                                Access::Run => update(sum, &tile, |sum, term| field.plus(sum, term)),
                                Access::Gather(offsets) => {
                                    for (&offset, &term) in offsets.iter().zip(&tile) {
                                        sum[offset as usize] = field.plus(sum[offset as usize], term);
                                    }
                                }
                            }
                        }
                    }
                    reading.advance();
                    writing.advance();
                }
                Ok(())
            },
        )?;
        Ok((own, sums))
    }
}

/// In several lanes, so that it vectorises.
#[inline(always)]
fn total<F: Field>(field: F, values: &[F::Value]) -> F::Value {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut lanes = [F::Value::default(); 8];
    chunks.iter().for_each(|chunk| update(&mut lanes, chunk, |sum, term| field.plus(sum, term)));
    lanes.iter().chain(rest).fold(F::Value::default(), |sum, &term| field.plus(sum, term))
}
