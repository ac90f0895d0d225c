//! Bits as masks for 32-bit numbers, by a table, for the instruction sets that have no mask registers.

pub const ROW: usize = 8;

#[repr(align(64))]
struct Spread([[i32; ROW]; 256]);

static SPREAD: Spread = {
    let (mut table, mut index) = ([[0; ROW]; 256], 0);
    while index < 256 * ROW {
        table[index / ROW][index % ROW] = -(((index / ROW) >> (index % ROW)) as i32 & 1);
        index += 1;
    }
    Spread(table)
};

/// The bits of a limb's byte, as words of all ones or all zeros.
#[inline(always)]
pub fn spread(limb: u64, byte: usize) -> &'static [i32; ROW] {
    &SPREAD.0[(limb >> (8 * byte)) as u8 as usize]
}
