// SPDX-License-Identifier: GPL-2.0-only

// A library for LD_PRELOAD that prints a hash of every bit of a program's Frame traces. The program
// needs no change, so it may be one of an older commit. See utils/fingerprint.sh.

#include "ns3/config.h"
#include "ns3/irs-fd-frame-report.h"
#include "ns3/simulator.h"

#include <boost/crc.hpp>
#include <dlfcn.h>
#include <iostream>

namespace
{

using namespace ns3::irsfd;

boost::crc_32_type g_hash;
uint64_t g_frames = 0;

template <typename... Numbers>
void
AddNumbers(Numbers... numbers)
{
    (g_hash.process_bytes(&numbers, sizeof numbers), ...);
}

template <typename... Arrays>
void
AddArrays(const Arrays&... arrays)
{
    (g_hash.process_bytes(arrays.data(), arrays.size() * sizeof *arrays.data()), ...);
}

void
AddFrame(const FrameReport& report)
{
    ++g_frames;
    AddNumbers(ns3::Simulator::GetContext(), report.frame, report.siPowerW, report.overhead);
    AddNumbers(report.backhaulBits, report.dlResourceShare, report.ulResourceShare);
    AddNumbers(report.solver.iterations, report.solver.evaluations);
    for (const std::vector<UserReport>* users : {&report.dl, &report.ul})
    {
        for (const UserReport& user : *users)
        {
            AddNumbers(user.nodeId, user.weight, user.powerW, user.rate, user.predictedSinr);
            AddNumbers(user.sinr, user.blockBytes, user.attempt, user.decoded, user.resourceShare);
        }
    }
    const Allocation& sent = report.allocation;
    AddArrays(sent.reflection, sent.ulPowersW, sent.decodingOrder, sent.ulBandPowersW);
    for (const Eigen::MatrixXcd& precoder : sent.precoders)
    {
        AddArrays(precoder);
    }
}

} // namespace

void
ns3::Simulator::Run()
{
    Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/$ns3::irsfd::IrsFdBsNetDevice/Frame",
                                  MakeCallback(&AddFrame));
    reinterpret_cast<void (*)()>(dlsym(RTLD_NEXT, "_ZN3ns39Simulator3RunEv"))();
    std::cout << "fingerprint " << g_hash.checksum() << " of " << g_frames << " frames\n";
}
