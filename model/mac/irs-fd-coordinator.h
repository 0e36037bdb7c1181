// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_COORDINATOR_H
#define IRS_FD_COORDINATOR_H

#include "ns3/irs-fd-solver.h"
#include "ns3/nstime.h"
#include "ns3/object.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * One frame of the cells that have users to serve, while they plan it. They are numbered from 0.
 * Each knows its own links, and what its neighbours have published.
 */
class JointFrame
{
  public:
    /// A cell's part in the frame.
    struct Role
    {
        uint32_t cellId{0};  ///< Its number on the channel
        bool dlTurn{true};   ///< Whether the frame would be the DL's in half duplex
        bool alone{false};   ///< Whether no neighbour has a say in its plan
        bool informed{true}; ///< False until the backhaul has brought its neighbours' prices
    };

    virtual ~JointFrame() = default;

    /// @return the number of cells
    virtual size_t GetNCells() const = 0;

    /**
     * @param cell a cell
     * @return its part
     */
    virtual Role GetRole(size_t cell) const = 0;

    /**
     * A neighbour that has not published in this frame, or whose word is still on its way, is
     * taken to do what it did in earlier frames of the same turn.
     * @param cell a cell
     * @return its problem, with its neighbours' interference and prices as its surroundings
     */
    virtual Problem Pose(size_t cell) = 0;

    /**
     * @param cell a cell
     * @return its solver
     */
    virtual Solver& GetSolver(size_t cell) = 0;

    /**
     * Make a solution a cell's plan, in place of any earlier one, and tell its neighbours.
     * @param cell a cell
     * @param solution feasible for the problem that Pose() gave
     */
    virtual void Publish(size_t cell, Solution solution) = 0;
};

/**
 * @ingroup irs-fd
 * Plans the frames of all the cells on a channel. IrsFdHelper::SetCoordinator() installs one.
 */
class IrsFdCoordinator : public Object
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    /// @param frame a frame to plan. A cell for which nothing is published solves its Pose() last.
    virtual void Coordinate(JointFrame& frame) = 0;

    /// @return how long a message takes between neighbours
    Time GetBackhaulDelay() const;

    /// @return the most neighbours that a cell has
    uint32_t GetMaxNeighbours() const;

  private:
    Time m_backhaulDelay;        ///< Of a message
    uint32_t m_maxNeighbours{0}; ///< Of a cell
};

/**
 * @ingroup irs-fd
 * Maximizes the network's WSR by interference pricing. The cells start as in half duplex. Then each
 * in turn revises its plan under its neighbours' prices, and adds its other direction if that pays.
 */
class IrsFdPricingCoordinator : public IrsFdCoordinator
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    void Coordinate(JointFrame& frame) override;

  private:
    uint32_t m_rounds{0}; ///< Of revision
    uint32_t m_starts{0}; ///< How many are compared
};

} // namespace ns3::irsfd

#endif // IRS_FD_COORDINATOR_H
