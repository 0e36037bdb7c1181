// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-output-file.h"

#include <filesystem>
#include <fstream>

namespace ns3::irsfd::test::output_file_suite
{
namespace
{

namespace fs = std::filesystem;

std::string
MakeFolder()
{
    const std::string folder = TempFile("folder");
    fs::remove_all(folder);
    fs::create_directories(folder);
    return folder;
}

std::string
Load(const std::string& path)
{
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
}

void
Save(const std::string& path, const std::string& text)
{
    OutputFile file(path);
    file.Write(text);
    file.Commit();
}

void
AppearsOnlyAtCommit()
{
    const std::string folder = MakeFolder();
    const std::string text(200000, 'x');
    OutputFile file(folder + "/a");
    file.Write(text);
    file.Write("end");
    IRS_FD_EXPECT(fs::is_empty(folder));
    file.Commit();
    IRS_FD_EXPECT(Load(folder + "/a") == text + "end");
    IRS_FD_EXPECT(std::distance(fs::directory_iterator(folder), {}) == 1);
    IRS_FD_EXPECT_ERROR(file.Write("more"), "committed");
}

void
OldFileStaysUntilCommit()
{
    const std::string path = MakeFolder() + "/a";
    Save(path, "old");
    fs::permissions(path, fs::perms::owner_all);
    OutputFile(path).Write(std::string(200000, 'x'));
    IRS_FD_EXPECT(Load(path) == "old");
    Save(path, "new");
    IRS_FD_EXPECT(Load(path) == "new");
    IRS_FD_EXPECT(fs::status(path).permissions() == fs::perms::owner_all);
}

void
LinksAreFollowed()
{
    const std::string folder = MakeFolder();
    fs::create_symlink("target", folder + "/link");
    for (const char* text : {"through a dangling link", "through a live one"})
    {
        IRS_FD_EXPECT(IsSameFile(folder + "/link", folder + "/./target"));
        IRS_FD_EXPECT(!IsSameFile(folder + "/link", folder + "/other"));
        Save(folder + "/link", text);
        IRS_FD_EXPECT(fs::is_symlink(folder + "/link") && Load(folder + "/target") == text);
    }
    IRS_FD_EXPECT(!IsSameFile("/dev/null", "/dev/null") && !IsSameFile("", ""));
}

void
BadPathFailsAtOnce()
{
    const std::string folder = MakeFolder();
    Save(folder + "/file", "");
    fs::create_symlink("loop", folder + "/loop");
    IRS_FD_EXPECT_ERROR(OutputFile(folder + "/absent/a"), "absent/a", "No such file");
    IRS_FD_EXPECT_ERROR(OutputFile(folder + "/absent/"), "No such file");
    IRS_FD_EXPECT_ERROR(OutputFile(folder + "/file/a"), "Not a directory");
    IRS_FD_EXPECT_ERROR(OutputFile(folder + "/."), "Is a directory");
    IRS_FD_EXPECT_ERROR(OutputFile(folder + "/loop"), "symbolic links");
    IRS_FD_EXPECT_ERROR(OutputFile(folder + "/" + std::string(300, 'x')), "too long");
    IRS_FD_EXPECT_ERROR(OutputFile(""), "empty");
}

const Suite SUITE("irs-fd-output-file",
                  {{"a file appears only at Commit", AppearsOnlyAtCommit},
                   {"an old file stays until Commit, and keeps its mode", OldFileStaysUntilCommit},
                   {"symbolic links are followed", LinksAreFollowed},
                   {"a bad path fails at once", BadPathFailsAtOnce}});

} // namespace
} // namespace ns3::irsfd::test::output_file_suite
