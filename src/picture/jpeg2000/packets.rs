//! The packets of one tile: their order, their code-blocks, and which of them a region needs (T.800, annex B).

use super::codestream::{Coding, Rectangle};

/// A tile with more is read whole, which is then the cheaper way.
const MOST_PACKETS: u64 = 1 << 20;
const MOST_BLOCKS: u64 = 1 << 22;
/// The longer wavelet filter reaches 4 samples on each level, which makes under 8 in all.
const REACH: u64 = 8;

/// The part of one resolution of one component that has packets of its own, one for each layer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Precinct {
    component: usize,
    resolution: u8,
    column: u64,
    row: u64,
}

/// The code-blocks that a precinct has in one subband, and those that are needed, as columns and rows.
pub struct Band {
    pub blocks: Rectangle,
    pub needed: Rectangle,
}

/// A tile, and what is wanted of it.
pub struct Tile<'a> {
    pub coding: &'a Coding,
    pub components: usize,
    pub bounds: Rectangle,
    pub area: Rectangle,
    pub halvings: u8,
}

impl Tile<'_> {
    fn levels(&self) -> u8 {
        self.coding.precincts.len() as u8 - 1
    }

    /// Each packet's precinct and layer, in the order of the codestream (section B.12). `None` if there are too many.
    pub fn packets(&self) -> Option<Vec<(Precinct, u16)>> {
        let sides = |resolution: u8| self.coding.precincts[usize::from(resolution)];
        let grid = |resolution: u8| {
            self.bounds
                .halved(self.levels() - resolution)
                .cells(sides(resolution))
        };
        let count = |cells: Rectangle| cells.width() * cells.height() * self.components as u64;
        let precincts: u64 = (0..=self.levels())
            .map(|resolution| count(grid(resolution)))
            .sum();
        if precincts * u64::from(self.coding.layers) > MOST_PACKETS
            || count(self.bounds.cells(self.coding.block)) > MOST_BLOCKS
        {
            return None;
        }
        let mut packets = Vec::new();
        for (resolution, component) in (0..=self.levels()).flat_map(|resolution| {
            (0..self.components).map(move |component| (resolution, component))
        }) {
            for (column, row) in grid(resolution).points() {
                packets.extend((0..self.coding.layers).map(|layer| {
                    (
                        Precinct {
                            component,
                            resolution,
                            column,
                            row,
                        },
                        layer,
                    )
                }));
            }
        }
        packets.sort_by_cached_key(
            |&(
                Precinct {
                    component,
                    resolution,
                    column,
                    row,
                },
                layer,
            )| {
                let corner = Rectangle::cell(
                    column,
                    row,
                    sides(resolution).map(|side| side + self.levels() - resolution),
                )
                .within(self.bounds);
                let [layer, resolution, component] =
                    [layer.into(), resolution.into(), component as u64];
                match self.coding.progression {
                    0 => [layer, resolution, component, corner.top, corner.left],
                    1 => [resolution, layer, component, corner.top, corner.left],
                    2 => [resolution, corner.top, corner.left, component, layer],
                    3 => [corner.top, corner.left, component, resolution, layer],
                    _ => [component, corner.top, corner.left, resolution, layer],
                }
            },
        );
        Some(packets)
    }

    /// In the order of a packet's header (sections B.5 to B.7).
    pub fn bands(
        &self,
        Precinct {
            resolution,
            column,
            row,
            ..
        }: Precinct,
    ) -> impl Iterator<Item = Band> {
        let is_detail = u8::from(resolution > 0);
        let level = self.levels() - resolution + is_detail;
        let sides = self.coding.precincts[usize::from(resolution)].map(|side| side - is_detail);
        let block = [0, 1].map(|axis| self.coding.block[axis].min(sides[axis]));
        let reduced = self.area.halved(level);
        let left = reduced.left.saturating_sub(REACH);
        let top = reduced.top.saturating_sub(REACH);
        let reach = if resolution + self.halvings <= self.levels() {
            REACH
        } else {
            0
        };
        let wanted = Rectangle {
            left,
            top,
            right: reduced.right + reach,
            bottom: if reach == 0 {
                0
            } else {
                reduced.bottom + reach
            },
        };
        let shifts: &[(u64, u64)] = if resolution == 0 {
            &[(0, 0)]
        } else {
            &[(1, 0), (0, 1), (1, 1)]
        };
        shifts.iter().map(move |(across, down)| {
            let Rectangle {
                left,
                top,
                right,
                bottom,
            } = self.bounds;
            let half = (1_u64 << level) / 2;
            let [left, right] = [left, right].map(|at| at.saturating_sub(across * half));
            let [top, bottom] = [top, bottom].map(|at| at.saturating_sub(down * half));
            let own = Rectangle {
                left,
                top,
                right,
                bottom,
            }
            .halved(level)
            .within(Rectangle::cell(column, row, sides));
            Band {
                blocks: own.cells(block),
                needed: own.within(wanted).cells(block),
            }
        })
    }

    pub fn needs(&self, precinct: Precinct) -> bool {
        self.bands(precinct).any(|band| !band.needed.is_empty())
    }
}
