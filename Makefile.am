ACLOCAL_AMFLAGS = -I m4

COMMON_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/core/include -Iinclude/common
AM_CPPFLAGS = $(COMMON_CPPFLAGS) -DLL_IS_SHIPPED=true -Iinclude -I$(srcdir)/plugins
# Without contraction, every instruction set rounds alike.
AM_CFLAGS = -std=c11 -ffp-contract=off -fno-math-errno -fvisibility=hidden $(WARNING_CFLAGS)

EXTRA_DIST = .clang-format .clang-tidy .shellcheckrc bench debian dev tools \
	tests/install.sh tests/installed tests/tools
CLEANFILES =
noinst_LTLIBRARIES =
pkglib_LTLIBRARIES =

include common/local.am
include core/local.am
include examples/local.am
include plugins/local.am
include python/local.am
include templates/local.am
include share/local.am
include tests/local.am
include tests/fuzz/local.am

# The installed program finds its library from where it lies, without ldconfig and after a move.
bin_linkloom_LDFLAGS = -Wl,-rpath,'$$ORIGIN'/$(LIBDIR_FROM_BINDIR)
EXTRA_bin_linkloom_DEPENDENCIES = Makefile
RELATIVE_TO = realpath -ms --relative-to=
LIBDIR_FROM_BINDIR = `$(RELATIVE_TO)'$(bindir)' '$(libdir)' 2>/dev/null || echo ../lib`

if HAVE_CHECK
TESTS += tests/install.sh
endif
TEST_EXTENSIONS = .sh
AM_TESTS_ENVIRONMENT = export MAKE='$(MAKE)' CC='$(CC)' CFLAGS='$(CFLAGS)' \
	PKG_CONFIG='$(PKG_CONFIG)' bindir='$(bindir)' pkgconfigdir='$(pkgconfigdir)' \
	libdir='$(libdir)' datadir='$(datadir)' mandir='$(mandir)';

# The library looks for its plugins in a folder beside itself, in the build tree too. A module
# whose rule has gone must go as well, or it would still be loaded.
modules/linked: Makefile
	@$(MKDIR_P) lib/.libs modules test-programs
	@test -L lib/.libs/linkloom || $(LN_S) ../../modules/.libs lib/.libs/linkloom
	@test -L test-programs/linkloom || $(LN_S) ../modules/.libs test-programs/linkloom
	@for module in modules/*.la; do \
	  case " $(pkglib_LTLIBRARIES) " in \
	  *" $$module "*) ;; \
	  *) $(LIBTOOL) --quiet --mode=clean rm -f "$$module" ;; \
	  esac; \
	done
	@touch $@
CLEANFILES += modules/linked test-programs/linkloom

all-local: modules/linked

distclean-local:
	rm -rf include

# For ./dev: unlike "all" and "check", these let "make --question" tell that nothing has changed.
products: $(bin_PROGRAMS) $(pkglib_LTLIBRARIES) $(python_bridge_LTLIBRARIES) modules/linked
test-products: $(check_PROGRAMS) $(check_LTLIBRARIES)

print-tests:
	@echo $(TESTS)
print-flags:
	@echo -DPACKAGE_NAME='"$(PACKAGE_NAME)"' -DPACKAGE_VERSION='"$(PACKAGE_VERSION)"' \
	  $(TEST_CPPFLAGS) $(FOLDER_CPPFLAGS) $(BRIDGE_CPPFLAGS) $(MPI_CFLAGS) $(AM_CFLAGS)
print-test-flags:
	@echo $(TEST_CFLAGS)

.PHONY: products test-products print-tests print-flags print-test-flags
