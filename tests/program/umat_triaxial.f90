! Drives the UMAT through a drained triaxial test, as a host would.
! Reads p0, the final strain, the number of steps and the properties; writes a row for each step.
program umat_triaxial
  implicit none
  integer, parameter :: nstatv = 9, nprops = 26
  character(len=80) :: cmname = 'GOUGE'
  double precision :: props(nprops), p0, final_strain, strain(6) = 0, dstran(6) = 0
  double precision :: stress(6), old_stress(6) = 0, statev(nstatv), old_statev(nstatv) = 0
  double precision :: ddsdde(6, 6), sse = 0, spd = 0, pnewdt = 1, spare(9) = 0
  integer :: steps, step, iteration
  external :: umat

  read (*, *) p0, final_strain, steps, props
  old_stress(1:3) = -p0
  dstran(1) = -final_strain / steps
  do step = 1, steps
    do iteration = 1, 20
      stress = old_stress
      statev = old_statev
      call umat(stress, statev, ddsdde, sse, spd, spare, spare, spare, spare, spare, strain, &
                dstran, spare, spare, spare, spare, spare, spare, cmname, 3, 3, 6, nstatv, props, &
                nprops, spare, spare, pnewdt, spare, spare, spare, 1, 1, 1, 1, 1, step)
      if (pnewdt < 1) error stop 'the update failed'
      if (abs(stress(2) + p0) < 1d-9 * p0) exit
      dstran(2:3) = dstran(2:3) - (stress(2) + p0) / (ddsdde(2, 2) + ddsdde(2, 3))
    end do
    if (iteration > 20) error stop 'no equilibrium'
    old_stress = stress
    old_statev = statev
    strain = strain + dstran
    write (*, *) -strain(1), -stress(1), -sum(strain(1:3)), statev(2), statev(5)
  end do
end program umat_triaxial
