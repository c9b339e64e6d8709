//! Puts a run's wishes to the gate, so that an image which may not change its folder still gets its name.

use crate::base::{RepoPath, Result};
use crate::plan::{Destination, Fill, Gate, Hold, Mend, Plan, Ruling, Target, Wish};

/// What the gate has made of an image's destination.
pub(in crate::workflow) struct Granted {
    pub(in crate::workflow) ruling: Ruling,
    /// The folder that the image was refused, and why.
    pub(in crate::workflow) refused_folder: Option<(RepoPath, Hold)>,
}

/// The plan for the images, by their numbers, and what is granted of each.
pub(in crate::workflow) fn plan_with_fallback(
    gate: &Gate<'_>,
    destinations: &[(usize, Destination)],
    mends: &[Mend],
    fills: &[Fill],
) -> Result<(Plan, Vec<Granted>)> {
    let mut granted: Vec<Granted> =
        destinations.iter().map(|_| Granted { ruling: Err(Hold::HasTheName), refused_folder: None }).collect();
    // An image that stays takes another name than it would have, so all are planned again until no folder is refused.
    loop {
        let (mut positions, mut wishes): (Vec<usize>, Vec<Wish>) = Default::default();
        for (position, (image, destination)) in destinations.iter().enumerate() {
            let mut destination = destination.clone();
            if let Some((_, hold)) = &granted[position].refused_folder {
                destination.folder = None;
                if gate.is_at(*image, &destination) {
                    granted[position].ruling = Err(hold.clone());
                    continue;
                }
            }
            positions.push(position);
            wishes.push(Wish { image: *image, target: Target::Named(destination) });
        }
        let (plan, rulings) = gate.plan(&wishes, mends, fills)?;
        let mut is_final = true;
        for (position, ruling) in positions.iter().copied().zip(rulings) {
            let grant = &mut granted[position];
            if let Err(hold) = &ruling
                && let Some(folder) = &destinations[position].1.folder
                && grant.refused_folder.is_none()
            {
                grant.refused_folder = Some((folder.clone(), hold.clone()));
                is_final = false;
            }
            grant.ruling = ruling;
        }
        if is_final {
            // What holds an image where it is too, such as a name that ad blockers hide, is no fault of the folder.
            for position in positions {
                if granted[position].ruling.is_err() {
                    granted[position].refused_folder = None;
                }
            }
            return Ok((plan, granted));
        }
    }
}
