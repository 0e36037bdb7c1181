// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * @ingroup irs-fd
 * The optimizer as a plain library: a problem in, an allocation out, and no simulator.
 */

// [begin]
#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-solver.h"

#include <iostream>

using namespace ns3::irsfd;

int
main()
{
    // One antenna each way, one user each way and 100 elements. Amplitudes are linear.
    ChannelMatrices channel = ChannelMatrices::Zero({1, 1, 1, 1, 100});
    channel.gsi(0, 0) = 1e-3;
    for (int m = 0; m < 100; ++m)
    {
        channel.gt(m, 0) = std::polar(5e-3, 0.02 * m * m);
        channel.gr(0, m) = std::polar(5e-3, 0.03 * m * m);
        channel.hr(0, m) = std::polar(3e-4, 1.1 * m);
        channel.fr(m, 0) = std::polar(3e-4, -0.7 * m);
    }
    Problem problem(channel); // With the paper's budgets, noise and weights

    const std::unique_ptr<Solver> solver = MakeSolver("fast");
    for (const double ulWeight : {0.5, 0.2, 0.05})
    {
        problem.ulUsers[0].weight = ulWeight;
        const Allocation allocation = solver->Track(problem).allocation;
        const Rates rates = Evaluate(problem, allocation);
        std::cout << "UL weight " << ulWeight << ": DL " << rates.dl[0] << ", UL " << rates.ul[0]
                  << " bit/s/Hz\n";
    }
}
