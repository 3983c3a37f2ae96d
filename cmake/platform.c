/* Says what the C compiler builds for, as a Rust target. Unlike CMAKE_SYSTEM_PROCESSOR, this follows
 * flags such as -m32, and tells the C libraries apart. For a platform not listed, it says nothing. */
#include <limits.h>

#if (defined __x86_64__ && !defined __ILP32__) || defined _M_X64
#define PROCESSOR "x86_64"
#elif defined __i386__ || defined _M_IX86
#define PROCESSOR "i686"
#elif defined __AARCH64EL__ || defined _M_ARM64
#define PROCESSOR "aarch64"
#elif defined __ARMEL__ && __ARM_ARCH >= 7
#define PROCESSOR "armv7"
#elif defined __ARMEL__ && __ARM_ARCH == 6
#define PROCESSOR "arm"
#elif defined __s390x__
#define PROCESSOR "s390x"
#elif defined __powerpc64__ && defined __LITTLE_ENDIAN__
#define PROCESSOR "powerpc64le"
#elif defined __riscv && __riscv_xlen == 64
#define PROCESSOR "riscv64gc"
#endif

#if defined __ARMEL__ && defined __ARM_PCS_VFP
#define CALLS "eabihf"
#elif defined __ARMEL__
#define CALLS "eabi"
#else
#define CALLS ""
#endif

#if defined _MSC_VER
#define SYSTEM "pc-windows-msvc"
#elif defined __MINGW32__
#define SYSTEM "pc-windows-gnu"
#elif defined __ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__
#define SYSTEM "apple-darwin"
#elif defined __FreeBSD__
#define SYSTEM "unknown-freebsd"
#elif defined __ANDROID__ || defined __UCLIBC__
#elif defined __linux__ && defined __GLIBC__
#define SYSTEM "unknown-linux-gnu" CALLS
#elif defined __linux__
/* musl has no macro of its own. */
#define SYSTEM "unknown-linux-musl" CALLS
#endif

#if defined PROCESSOR && defined SYSTEM
#pragma message("Rust target: " PROCESSOR "-" SYSTEM)
#endif

int main(void) { return 0; }
