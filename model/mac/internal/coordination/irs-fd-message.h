// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_MESSAGE_H
#define IRS_FD_MESSAGE_H

#include <Eigen/Core>
#include <map>
#include <vector>

namespace ns3::irsfd::internal
{

/// A number for each sub-band, by terminal.
using ByTerminal = std::map<uint32_t, Eigen::VectorXd>;

/// The streams that a BS sends, or its priced receive filters, in one sub-band. Each is a row.
struct Beams
{
    Eigen::MatrixXcd weights; ///< On its own antennas
    Eigen::MatrixXcd bounce;  ///< What its surface adds to the link with the addressee's antennas
};

/**
 * What a cell tells a neighbour about one of its own sides, sending or receiving. Both sides have
 * one form, with prices in place of powers.
 */
struct CoordinationReport
{
    /// The sender's terminals: each one's power, or the price of a watt at it.
    ByTerminal terminals;
    /// The addressee's terminals: the interference at each, or the price of a watt from it.
    ByTerminal effects;
    std::vector<Beams> beams; ///< Per sub-band, or none
};

/// What a cell tells a neighbour about its plan.
struct BackhaulMessage
{
    uint32_t from{0}; ///< The sender's number on the channel
    CoordinationReport sending;
    CoordinationReport receiving;

    /// Its size, at 16 bits for each real number and each terminal's name.
    uint64_t CountBits() const
    {
        uint64_t numbers = 0;
        for (const CoordinationReport* report : {&sending, &receiving})
        {
            for (const ByTerminal* list : {&report->terminals, &report->effects})
            {
                numbers += list->empty() ? 0 : list->size() * (1 + list->begin()->second.size());
            }
            for (const Beams& band : report->beams)
            {
                numbers += 2 * (band.weights.size() + band.bounce.size());
            }
        }
        return 16 * numbers;
    }
};

/// One of the things that a neighbour may be doing.
struct WeightedReport
{
    uint32_t from;
    const CoordinationReport* report;
    double share; ///< The shares of one neighbour's reports add up to at most 1
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_MESSAGE_H
