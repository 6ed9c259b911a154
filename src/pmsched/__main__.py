from pmsched.cli.main import main

main()
