// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * @ingroup irs-fd
 * The yardstick for speed: ns-3's own LTE, with no surface, on a job like irs-fd-multi-cell's.
 * Each cell of 20 MHz has 20 still users, who are saturated both ways with no IP packets.
 */

#include "common/irs-fd-stock-radio.h"

#include "ns3/irs-fd-error.h"
#include "ns3/lte-helper.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        constexpr uint32_t USERS = 20;
        constexpr double SPACING_M = 60;
        constexpr double REACH_M = 20;
        uint32_t cells = 7;
        double durationS = 1;
        Flags flags(__FILE__, "Run saturated cells of ns-3's LTE, to be timed.");
        flags.Add("cells", "A middle cell, and up to six around it", &cells);
        flags.Add("duration", "Simulated time, s", &durationS);
        flags.Parse(argc, argv);
        Require(cells >= 1 && cells <= 7, "--cells: use a value from 1 to 7");
        Require(durationS > 0 && durationS <= 1e6, "--duration: use a value above 0, up to 1e6");

        const auto lte = CreateObject<LteHelper>();
        for (const char* band : {"DlBandwidth", "UlBandwidth"})
        {
            lte->SetEnbDeviceAttribute(band, UintegerValue(100));
        }
        const auto random = CreateObject<UniformRandomVariable>();
        for (uint32_t cell = 0; cell < cells; ++cell)
        {
            const std::complex<double> site = std::polar(cell > 0 ? SPACING_M : 0, cell * PI / 3);
            std::vector<Vector> places(USERS);
            for (Vector& place : places)
            {
                place = {site.real() + random->GetValue(-REACH_M, REACH_M),
                         site.imag() + random->GetValue(-REACH_M, REACH_M),
                         1};
            }
            const auto enb = lte->InstallEnbDevice(CreateNodesAt({{site.real(), site.imag(), 3}}));
            const auto ues = lte->InstallUeDevice(CreateNodesAt(places));
            lte->Attach(ues, enb.Get(0));
            // With no core network, a bearer's RLC makes its own endless data.
            lte->ActivateDataRadioBearer(ues, EpsBearer(EpsBearer::NGBR_VIDEO_TCP_DEFAULT));
        }
        Simulator::Stop(Seconds(durationS));
        Simulator::Run();
        Simulator::Destroy();
    });
}
