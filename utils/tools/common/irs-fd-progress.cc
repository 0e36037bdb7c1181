// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-progress.h"

#include "ns3/simulator.h"

#include <chrono>
#include <cmath>
#include <iostream>
#include <unistd.h>

namespace ns3::irsfd::tools
{

namespace
{

struct ProgressLine
{
    using Clock = std::chrono::steady_clock;

    ~ProgressLine()
    {
        Erase();
    }

    void Erase()
    {
        std::cerr << (drawn ? "\r\033[K" : "");
        drawn = false;
    }

    void Draw(double shareOfPart)
    {
        constexpr double FIRST_S = 3;
        constexpr double PERIOD_S = 0.25;
        const double elapsedS = std::chrono::duration<double>(Clock::now() - start).count();
        const double share = (static_cast<double>(done) + shareOfPart) / static_cast<double>(parts);
        if (share >= 1)
        {
            Erase();
        }
        else if (wanted && share > 0 && elapsedS > FIRST_S && elapsedS > drawnS + PERIOD_S)
        {
            std::cerr << '\r' << static_cast<int>(100 * share) << "% done, about "
                      << std::lround(elapsedS * (1 - share) / share) << " s left\033[K";
            drawn = true;
            drawnS = elapsedS;
        }
    }

    bool wanted{isatty(STDERR_FILENO) == 1};
    Clock::time_point start{Clock::now()};
    uint64_t parts{1};
    uint64_t done{0};
    bool drawn{false};
    double drawnS{0};
};

ProgressLine&
GetProgressLine()
{
    static ProgressLine line;
    return line;
}

void
Tick(Time stop)
{
    constexpr int64_t TICKS = 1000;
    GetProgressLine().Draw(Simulator::Now().GetDouble() / stop.GetDouble());
    Simulator::Schedule(TimeStep(stop.GetTimeStep() / TICKS + 1), &Tick, stop);
}

} // namespace

void
progress::Plan(uint64_t parts)
{
    GetProgressLine().parts = parts;
}

void
progress::EndPart()
{
    ++GetProgressLine().done;
    GetProgressLine().Draw(0);
}

void
progress::Simulate(Time stop)
{
    if (GetProgressLine().wanted)
    {
        Tick(stop);
    }
    Simulator::Stop(stop - Simulator::Now());
    Simulator::Run();
    EndPart();
}

} // namespace ns3::irsfd::tools
