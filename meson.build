project(
  'rapidcmf',
  'c',
  version: '1.0.0',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
python = find_program('python3')

add_project_arguments(
  '-D_DEFAULT_SOURCE',
  '-DRCMF_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-Wconversion',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wmissing-prototypes',
    '-Wold-style-definition',
    '-Wcast-qual',
    '-Wwrite-strings',
    '-Wformat=2',
    '-Wundef',
    '-Wvla',
    '-Wno-missing-field-initializers',
    '-fstack-protector-strong',
  ),
  language: 'c',
)

dependencies = [
  dependency('libxml-2.0', version: '>= 2.9.11', include_type: 'system'),
  dependency('libcrypto', version: '>= 3.0.0'),
  dependency('yaml-0.1'),
  dependency('sqlite3'),
  dependency('threads'),
]

listing = 'find "$@" -type f | sort'
data_files = run_command('sh', '-c', listing, '-', 'loci', 'kits', 'schemas', 'src/profiles',
  'src/templates', check: false).stdout().split()
embedded = custom_target(
  input: data_files,
  output: 'embedded.c',
  command: [python, files('tools/embed.py'), '@OUTPUT@', meson.project_source_root(), '@INPUT@'],
)
library_sources = run_command('sh', '-c', 'find src -name "*.c" -not -path "src/cli/*" | sort',
  check: true).stdout().split()
command_sources = run_command('sh', '-c', 'find src/cli -name "*.c" | sort',
  check: false).stdout().split()

includes = include_directories('src')
internals = static_library(
  'rapidcmf',
  library_sources,
  embedded,
  include_directories: includes,
  dependencies: dependencies,
  gnu_symbol_visibility: 'hidden',
)
rapidcmf_dep = declare_dependency(
  link_whole: internals,
  include_directories: includes,
  dependencies: dependencies,
)
command = []
if command_sources.length() > 0
  command = executable('rapidcmf', command_sources, dependencies: rapidcmf_dep)
endif

subdir('tests')
