AC_PREREQ([2.69])
AC_INIT([linkloom], [0.2.0])
# Autoconf clears up core dumps after each check, and would complain of our folder each time.
rm () {
  if test "$1 $2" = "-f core"; then shift 2; set -- -f "$@"; fi
  command rm "$@"
}
AC_CONFIG_SRCDIR([core/include/linkloom/plugin.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_LN_S
AM_PROG_AR
LT_INIT([disable-static dlopen])
PKG_PROG_PKG_CONFIG
AM_CONDITIONAL([CROSS_COMPILING], [test "$cross_compiling" = yes])

AC_DEFUN([LL_MISSING], [AC_MSG_ERROR([$1 is missing; on Debian, install $2])])
PKG_CHECK_MODULES([YAML], [yaml-0.1], [], [LL_MISSING([libyaml], [libyaml-dev])])
PKG_CHECK_MODULES([INIH], [inih], [], [LL_MISSING([inih], [libinih-dev])])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.11], [], [LL_MISSING([jansson], [libjansson-dev])])
PKG_CHECK_MODULES([NETTLE], [nettle >= 3.4], [], [LL_MISSING([Nettle], [nettle-dev])])
dnl FFTW is under the GPL: only the plugins that need it link to it.
PKG_CHECK_MODULES([FFTW], [fftw3f >= 3.3.5], [FFTW_LIBS="$FFTW_LIBS -lfftw3f_threads"],
                  [LL_MISSING([FFTW], [libfftw3-dev])])
AC_CHECK_HEADER([ltdl.h], [], [LL_MISSING([libltdl], [libltdl-dev])])
AC_CHECK_HEADER([Random123/philox.h], [], [LL_MISSING([Random123], [librandom123-dev])])
PKG_CHECK_MODULES([CHECK], [check >= 0.15], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

AC_ARG_WITH([mpi],
  [AS_HELP_STRING([--without-mpi], [leave out linkloom-mpi, even if MPI is installed])])
have_mpi=no
AS_IF([test "$with_mpi" != no], [PKG_CHECK_MODULES([MPI], [ompi-c], [have_mpi=yes], [:])])
AS_IF([test "$with_mpi$have_mpi" = yesno], [LL_MISSING([Open MPI], [libopenmpi-dev])])
dnl Its headers need not pass our warnings.
MPI_CFLAGS=$(echo " $MPI_CFLAGS" | sed 's/ -I/ -isystem /g')
AM_CONDITIONAL([HAVE_MPI], [test "$have_mpi" = yes])

AC_ARG_VAR([PYTHON], [the Python that the module is installed for])
dnl One that has NumPy comes first.
for module in numpy site; do
  for candidate in python3 /usr/bin/python3; do
    AS_IF([test -z "$PYTHON" && $candidate -c "import $module" 2>/dev/null], [PYTHON=$candidate])
  done
done
AC_ARG_WITH([pythondir],
  [AS_HELP_STRING([--with-pythondir=DIR], [where the Python module goes @<:@where PYTHON looks@:>@])],
  [pythondir=$withval],
  [AS_IF([test "$prefix" = NONE], [folder=$ac_default_prefix], [folder=$prefix])
  folder=$(${PYTHON:-false} "$srcdir/python/folder.py" "$folder") || folder=lib/python3/dist-packages
  pythondir="\${prefix}/$folder"])
AC_SUBST([pythondir])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
WARNING_CFLAGS="-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 \
-Wstrict-prototypes -Wmissing-prototypes -Wundef -Wvla -Wno-psabi"
dnl Clang would also warn wherever NAN or INFINITY meets a double.
AC_CHECK_DECL([__clang__], [], [WARNING_CFLAGS="$WARNING_CFLAGS -Wdouble-promotion"])
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

AC_ARG_ENABLE([emulated-avx512],
  [AS_HELP_STRING([--enable-emulated-avx512],
    [run the AVX-512 kernels through SIMDe, to test them on any x86-64 CPU])])
AS_IF([test "$enable_emulated_avx512" = yes], [
  AC_CHECK_HEADER([simde/x86/avx512.h], [], [LL_MISSING([SIMDe], [libsimde-dev])])
  AC_DEFINE([LL_EMULATE_AVX512])])

dnl Shipped plugins include the SDK by its installed name, as any other plugin does. The core sees
dnl only the part that it shares with them.
AC_CONFIG_COMMANDS([sdk-headers], [
  sources=$(cd "$srcdir" && pwd) && rm -rf include/linkloom include/common &&
  $MKDIR_P include/linkloom/sdk include/common/linkloom &&
  ln -s "$sources/common" include/common/linkloom/sdk &&
  for entry in "$sources"/common/* "$sources"/plugins/sdk/*; do
    case $entry in *.am | *.o | *.lo) ;; *) ln -s "$entry" include/linkloom/sdk ;; esac
  done])

dnl linkloom.pc finds the prefix from where it lies, so an installed tree can be moved.
PREFIX_FROM_PKGCONFIGDIR=$(
  test "$prefix" != NONE || prefix=$ac_default_prefix
  test "$exec_prefix" != NONE || exec_prefix=$prefix
  eval "exec_prefix=\"$exec_prefix\"; libdir=\"$libdir\""
  realpath -ms --relative-to="$libdir/pkgconfig" "$prefix/" 2>/dev/null || echo ../..)
AC_SUBST([PREFIX_FROM_PKGCONFIGDIR])

AC_CONFIG_FILES([linkloom-uninstalled.pc:core/linkloom-uninstalled.pc.in])
AC_CONFIG_FILES([Makefile linkloom.pc:core/linkloom.pc.in])
AC_OUTPUT
