//! A bicycle, built to order.

use csp_runtime::prelude::*;

// ANCHOR: model
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Finite)]
pub enum Extra {
    Lights,
    Rack,
    ChildSeat,
}

impl Extra {
    pub fn price(self) -> u32 {
        match self {
            Self::Lights => 30,
            Self::Rack => 40,
            Self::ChildSeat => 110,
        }
    }
}

csp! {
    pub enum Frame { City, Touring, Race, Cargo }
    pub enum Gears { Single, Hub, Derailleur }
    pub enum Drive { Chain, Belt }
    pub enum Motor { Wheel, Crank }

    pub model Bicycle {
        var frame: Frame;
        var gears: Gears;
        var drive: Drive;
        var motor: Option<Motor>;
        var extras: BTreeSet<Extra>;
        var price: u32 = [400, 650, 900, 1300][frame] + [0, 250, 150][gears] + [0, 120][drive]
            + motor.map_or(0, |motor| [600, 900][motor])
            + sum(extra.price() for extra in extras);

        /// A belt cannot move between sprockets.
        if drive == Drive::Belt { gears != Gears::Derailleur; }
        /// Racing and touring need a wide range of gears.
        if frame in [Frame::Race, Frame::Touring] { gears == Gears::Derailleur; }
        /// A race frame has no mounts.
        if frame == Frame::Race { motor.is_none() && extras.is_subset(&[Extra::Lights]); }
        /// A cargo bicycle needs the stronger motor.
        if frame == Frame::Cargo { motor == Some(Motor::Crank); }
        /// The rear hub holds either gears or a motor.
        gears != Gears::Hub || motor != Some(Motor::Wheel);
        /// A motor needs gears and lights.
        if motor.is_some() { gears != Gears::Single && Extra::Lights in extras; }
        /// A child seat sits on the rack.
        if Extra::ChildSeat in extras { Extra::Rack in extras; }
    }
}
// ANCHOR_END: model
