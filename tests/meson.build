test_environment = {
  'RAPIDCMF': meson.project_build_root() / 'rapidcmf',
  'RAPIDCMF_BUILD': meson.project_build_root(),
  'RAPIDCMF_SOURCE': meson.project_source_root(),
  'PYTHONDONTWRITEBYTECODE': '1',
  'CK_DEFAULT_TIMEOUT': '0',
}

support = static_library('support', 'unit/support.c', include_directories: includes,
  dependencies: check)
foreach source : run_command('sh', '-c', 'ls unit/test_*.c', check: false).stdout().split()
  name = source.split('/')[1].split('.')[0]
  program = executable(name, source, link_with: support, dependencies: [rapidcmf_dep, check])
  test(name, program, env: test_environment, suite: 'unit', timeout: 600)
endforeach

foreach source : run_command('sh', '-c', 'ls cli/test_*.py', check: false).stdout().split()
  name = source.split('/')[1].split('.')[0]
  test(name, python, args: ['-m', 'unittest', '-v', name], env: test_environment,
    workdir: meson.current_source_dir() / 'cli', depends: command, suite: 'cli', timeout: 900)
endforeach

subdir('faults')
subdir('fuzz')
