//! A bicycle, built to order.

use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    pub enum Frame { City, Touring, Race, Cargo }
    pub enum Gears { Single, Hub, Derailleur }
    pub enum Drive { Chain, Belt }
    pub enum Brakes { Rim, Disc }

    pub model Bicycle {
        var frame: Frame;
        var gears: Gears;
        var drive: Drive;
        var brakes: Brakes;
        var motor, rack: bool;
        var price: u32 = [400, 650, 900, 1300][frame]
            + [0, 250, 150][gears] + [0, 120][drive] + [0, 90][brakes] + 800 * motor + 40 * rack;

        /// A belt cannot move between sprockets.
        if drive == Drive::Belt { gears != Gears::Derailleur; }
        /// Racing and touring need a wide range of gears.
        if frame in [Frame::Race, Frame::Touring] { gears == Gears::Derailleur; }
        /// A race frame has no mounts.
        if frame == Frame::Race { !rack && !motor; }
        /// A cargo bicycle is too heavy without a motor.
        if frame == Frame::Cargo { motor; }
        /// A motor needs gears and disc brakes.
        if motor { gears != Gears::Single && brakes == Brakes::Disc; }
    }
}
// ANCHOR_END: model
