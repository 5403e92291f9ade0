# `cmake -P` this: what each CMake toolchain becomes for Cargo, including the toolchains that CI cannot run.
cmake_minimum_required(VERSION 3.16)
include("${CMAKE_CURRENT_LIST_DIR}/../../cmake/rust-target.cmake")

# A fatal error ends a script, so each case is this script run again with its variables.
if(DEFINED CMAKE_SYSTEM_NAME)
  string(REPLACE "+" ";" CMAKE_OSX_ARCHITECTURES "${CMAKE_OSX_ARCHITECTURES}")
  tracefit_rust_target(target "${MACHINE}" riscv64gc-unknown-linux-gnu)
  tracefit_rust_settings(flags environment ${target})
  string(JOIN " " answer ${target} ${flags} ${environment})
  message("${answer}")
  return()
endif()

function(expect pattern system processor pointer)
  list(TRANSFORM ARGN PREPEND -D)
  execute_process(COMMAND "${CMAKE_COMMAND}" -DCMAKE_SYSTEM_NAME=${system} -DCMAKE_SYSTEM_PROCESSOR=${processor}
                          -DCMAKE_SIZEOF_VOID_P=${pointer} -DCMAKE_C_COMPILER=cc ${ARGN} -P "${CMAKE_CURRENT_LIST_FILE}"
                  ERROR_VARIABLE answer)
  string(REGEX REPLACE "[ \n]+" " " answer "${answer}")
  if(NOT answer MATCHES "${pattern}")
    message(SEND_ERROR "${system} ${processor} ${ARGN}\nexpected: ${pattern}\ngot: ${answer}")
  endif()
endfunction()

expect("^x86_64-unknown-linux-gnu CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc $" Linux x86_64 8)
expect("^i686-unknown-linux-gnu " Linux x86_64 4 CMAKE_C_FLAGS=-m32)
expect("^i686-unknown-linux-gnu -Clink-arg=-m32 .*LINKER=gcc $" Linux x86_64 4 "CMAKE_C_COMPILER_ARG1= gcc -m32")
expect("^x86_64-unknown-linux-musl -Ctarget-feature=-crt-static" Linux x86_64 8 MACHINE=x86_64-alpine-linux-musl)
expect("^aarch64-unknown-linux-gnu -Clink-arg=-Wl,-z,now -Clink-arg=-s -Clink-arg=--sysroot=/board " Linux aarch64 8
       CMAKE_SYSROOT=/board CMAKE_SHARED_LINKER_FLAGS=-Wl,-z,now CMAKE_BUILD_TYPE=Release CMAKE_SHARED_LINKER_FLAGS_RELEASE=-s)
expect("^aarch64-unknown-linux-gnu -Clink-arg=--target=aarch64-linux-gnu " Linux x86_64 8
       CMAKE_C_COMPILER_ID=Clang CMAKE_C_COMPILER_TARGET=aarch64-linux-gnu)
expect("^riscv64gc-unknown-linux-gnu " Linux riscv64 8)
expect("^armv7-unknown-linux-gnueabihf " Linux arm 4 CMAKE_CROSSCOMPILING=ON TRACEFIT_RUST_TARGET=armv7-unknown-linux-gnueabihf)

expect("^x86_64-pc-windows-gnu " Windows AMD64 8 CMAKE_C_COMPILER_ID=GNU)
expect("^x86_64-pc-windows-msvc CARGO.*=link.exe $" Windows AMD64 8 MSVC=1 CMAKE_LINKER=link.exe
       CMAKE_MSVC_RUNTIME_LIBRARY=MultiThreadedDLL)
expect("^aarch64-pc-windows-msvc .*\\+crt-static" Windows AMD64 8 MSVC=1 CMAKE_C_COMPILER_ARCHITECTURE_ID=ARM64
       "CMAKE_MSVC_RUNTIME_LIBRARY=MultiThreaded$<$<CONFIG:Debug>:Debug>")
expect("^i686-pc-windows-msvc .*\\+crt-static" Windows AMD64 4 MSVC=1 CMAKE_C_COMPILER_ARCHITECTURE_ID=X86 "CMAKE_C_FLAGS=/W3 /MT")

expect("^aarch64-apple-darwin " Darwin arm64 8 APPLE=1)
expect("^x86_64-apple-darwin MACOSX_DEPLOYMENT_TARGET=12.0 SDKROOT=/sdk " Darwin arm64 8 APPLE=1
       CMAKE_OSX_ARCHITECTURES=x86_64 CMAKE_OSX_DEPLOYMENT_TARGET=12.0 CMAKE_OSX_SYSROOT=/sdk)

expect("one architecture at a time" Darwin arm64 8 APPLE=1 CMAKE_OSX_ARCHITECTURES=arm64+x86_64)
expect("Set TRACEFIT_RUST_TARGET" Linux arm 4 CMAKE_CROSSCOMPILING=ON)
expect("Set TRACEFIT_RUST_TARGET" Linux riscv64 4)
expect("the C compiler builds for i686" Linux x86_64 4 TRACEFIT_RUST_TARGET=x86_64-unknown-linux-gnu)
